"""Error rates with DVB-S2. `montecarlo/coded.py` shows how a frame is computed."""


rule simulate_coded:
    """One curve: the raw counts of its sweep."""
    input:
        stamp_if_rejected,
        shares,
    output:
        RUN.root / "curves" / "{name}.parquet",
    params:
        result=result_of,
    wildcard_constraints:
        name=names_of("simulate_coded"),
    log:
        "build/logs/{name}.log",
    benchmark:
        "build/benchmarks/{name}.tsv"
    resources:
        mem_mb=lambda wildcards: 1500 if result_of(wildcards).needs_sionna else 1000,
        runtime=lambda wildcards: 1440 if result_of(wildcards).needs_sionna else 240,
    conda:
        CONDA
    script:
        "../scripts/compute.py"


rule collect_coded:
    """The points and thresholds of the curves on a flat channel."""
    input:
        stamp,
        sources_of("collect_coded"),
    output:
        [table.path for table in tables_of("collect_coded")],
    params:
        tables=tables_of("collect_coded"),
    log:
        "build/logs/collect_coded.log",
    resources:
        mem_mb=1000,
        runtime=20,
    conda:
        CONDA
    script:
        "../scripts/collect.py"


# With `jobs_per_curve`, that many jobs divide a curve's frames before `simulate_coded` joins them.
use rule simulate_coded as simulate_share with:
    input:
        [],
    output:
        temp(touch(SHARE)),
    params:
        result=result_of,
        curve_file=lambda wildcards: RUN.path(result_of(wildcards)),
    wildcard_constraints:
        name=names_of("simulate_coded"),
        share=r"\d+",
    log:
        "build/logs/{name}.{share}.log",
    benchmark:
        "build/benchmarks/{name}.{share}.tsv"


# Without Sionna the stored checks are plain input files.
if has_sionna():

    rule compare_decoders:
        """The same frames through our decoder and Sionna's. Fails if they disagree."""
        input:
            stamp_if_rejected,
        output:
            RUN.root / "checks" / "{name}.parquet",
        params:
            result=result_of,
        wildcard_constraints:
            name=names_of("compare_decoders"),
        log:
            "build/logs/{name}.log",
        benchmark:
            "build/benchmarks/{name}.tsv"
        resources:
            mem_mb=1500,
            runtime=30,
        conda:
            CONDA
        script:
            "../scripts/compute.py"


# The search for error floors, the check against Sionna, each receiver's GMI, and the sensitivity.
use rule collect_coded as collect_checks with:
    input:
        stamp,
        sources_of("collect_checks"),
    output:
        [table.path for table in tables_of("collect_checks")],
    params:
        tables=tables_of("collect_checks"),
    log:
        "build/logs/collect_checks.log",
