"""Checking the stored results."""


# It takes no table as input, since it must judge them as they stand and not have them made anew.
rule verify:
    """Rebuild the tables, integrate rates anew, replay frames and test with fresh seeds."""
    input:
        lambda wildcards: prepared_run().inputs([]),
    params:
        tables=TABLES,
    log:
        "build/logs/verify.log",
    threads: 4
    resources:
        mem_mb=3000,
        runtime=30,
    conda:
        CONDA
    script:
        "../scripts/verify.py"
