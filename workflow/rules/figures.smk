"""Figures and typeset tables. These rules read parquet and compute nothing."""


rule draw_figure:
    """One figure, as PDF and PNG."""
    input:
        product_inputs,
    output:
        multiext("figures/{name}", ".pdf", ".png"),
    wildcard_constraints:
        name=names_of("draw_figure"),
    log:
        layout.LOGS / "draw_figure_{name}.log",
    threads: 1
    resources:
        mem_mb=500,
        runtime=10,
    shell:
        "{JOB} make {wildcards.name} " + LOGGED


rule write_table:
    """One table, as LaTeX, CSV and Markdown."""
    input:
        product_inputs,
    output:
        multiext("figures/{name}", ".tex", ".csv", ".md"),
    wildcard_constraints:
        name=names_of("write_table"),
    log:
        layout.LOGS / "write_table_{name}.log",
    threads: 1
    resources:
        mem_mb=500,
        runtime=10,
    shell:
        "{JOB} make {wildcards.name} " + LOGGED
