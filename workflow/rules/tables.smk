"""The parquet tables."""


rule collect_table:
    """A table of what the store holds for this config."""
    input:
        product_inputs,
    output:
        layout.table("{name}"),
    wildcard_constraints:
        name=names_of("collect_table"),
    log:
        layout.LOGS / "collect_table_{name}.log",
    threads: 1
    resources:
        mem_mb=500,
        runtime=10,
    shell:
        "{JOB} make {wildcards.name} " + LOGGED


rule derive_table:
    """A table that follows from other tables."""
    input:
        product_inputs,
    output:
        layout.table("{name}"),
    wildcard_constraints:
        name=names_of("derive_table"),
    log:
        layout.LOGS / "derive_table_{name}.log",
    threads: 1
    resources:
        mem_mb=500,
        runtime=10,
    shell:
        "{JOB} make {wildcards.name} " + LOGGED
