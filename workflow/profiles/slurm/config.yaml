# snakemake --profile workflow/profiles/slurm
# Each rule states its threads, memory and time. Add your site's partition and account with
# --default-resources slurm_partition=NAME slurm_account=NAME.

executor: slurm
jobs: 200
# squeue needs no accounting database, but forgets a job MinJobAge seconds after its end, and
# Snakemake then waits for it for ever. The pauses between checks grow to 180 s. The plugin turns to
# sacct where MinJobAge is under three times the first pause, so that pause must exceed 60 s.
slurm-status-command: squeue
slurm-init-seconds-before-status-checks: 70
latency-wait: 60
# A job that runs out of time has saved its frames, so another try goes on from there.
retries: 2
