# Snakemake reads this on every run, so that the same command goes on after an interruption.

# The workflow takes a lock of its own, which the system frees even after SIGKILL.
nolock: true
rerun-incomplete: true
# What is out of date is decided by content, and reaches Snakemake as file times.
rerun-triggers: mtime
drop-metadata: true
# The jobs are alike, so a solver would only slow their start.
scheduler: greedy
