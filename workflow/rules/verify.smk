"""Checking the stored results."""


# No inputs: it must judge the tables as they stand, not have them made anew first.
rule verify:
    """Recompute the tables, integrate rates anew, replay frames and test with fresh seeds."""
    params:
        home=str(HOME),
    log:
        layout.LOGS / "verify.log",
    threads: 4
    resources:
        mem_mb=2000,
        runtime=30,
    shell:
        "{JOB} verify {params.home:q} {threads} " + LOGGED
