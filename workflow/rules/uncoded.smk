"""Uncoded error rates."""


rule simulate_uncoded:
    """One curve: the raw counts of its sweep."""
    input:
        stamp_if_rejected,
    output:
        RUN.root / "curves" / "{name}.parquet",
    params:
        result=result_of,
    wildcard_constraints:
        name=names_of("simulate_uncoded"),
    log:
        "build/logs/{name}.log",
    benchmark:
        "build/benchmarks/{name}.tsv"
    resources:
        mem_mb=1000,
        runtime=240,
    conda:
        CONDA
    script:
        "../scripts/compute.py"


rule collect_uncoded:
    """The points and thresholds of the curves on a flat channel."""
    input:
        stamp,
        sources_of("collect_uncoded"),
    output:
        [table.path for table in tables_of("collect_uncoded")],
    params:
        tables=tables_of("collect_uncoded"),
    log:
        "build/logs/collect_uncoded.log",
    resources:
        mem_mb=1000,
        runtime=20,
    conda:
        CONDA
    script:
        "../scripts/collect.py"


# The same for a dispersive channel, with its coded curves.
use rule collect_uncoded as collect_dispersion with:
    input:
        stamp,
        sources_of("collect_dispersion"),
    output:
        [table.path for table in tables_of("collect_dispersion")],
    params:
        tables=tables_of("collect_dispersion"),
    log:
        "build/logs/collect_dispersion.log",
