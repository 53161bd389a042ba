"""Information rates, bounds and limits."""


rule integrate_rates:
    """One table of rates, on the grid of the config."""
    input:
        stamp_if_rejected,
    output:
        RUN.root / "rates" / "{name}.parquet",
    params:
        result=result_of,
    wildcard_constraints:
        name=names_of("integrate_rates"),
    log:
        "build/logs/{name}.log",
    benchmark:
        "build/benchmarks/{name}.tsv"
    resources:
        mem_mb=1000,
        runtime=60,
    conda:
        CONDA
    script:
        "../scripts/compute.py"


rule collect_rates:
    """The tables of rates, with those that are too cheap to store."""
    input:
        stamp,
        sources_of("collect_rates"),
    output:
        [table.path for table in tables_of("collect_rates")],
    params:
        tables=tables_of("collect_rates"),
    log:
        "build/logs/collect_rates.log",
    resources:
        mem_mb=1000,
        runtime=20,
    conda:
        CONDA
    script:
        "../scripts/collect.py"
