# Snakemake reads this on every run, so that the same command goes on after an interruption.

# The workflow takes a lock of its own, which the system frees even after SIGKILL.
nolock: true
# Every file is written whole or not at all, so one that a killed job left is good.
ignore-incomplete: true
# A stored result has its parameters in its name and is judged by replay. All else follows the
# stamp. Any other trigger would discard good curves, for instance when the folder is moved.
rerun-triggers: mtime
# The jobs are alike, so a solver would only slow their start.
scheduler: greedy
