# snakemake --profile workflow/profiles/slurm
# Each rule states its threads, memory and time. Add your site's partition and account with
# --default-resources slurm_partition=NAME slurm_account=NAME.

executor: slurm
jobs: 200
# squeue works with and without an accounting database.
slurm-status-command: squeue
slurm-init-seconds-before-status-checks: 5
latency-wait: 60
# A job that runs out of time has saved its frames, so another try goes on from there.
retries: 2
