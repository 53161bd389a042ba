"""Figures and typeset tables. These rules read parquet and compute nothing."""


rule draw_rates:
    """The figures of one stage, as PDF and PNG, and its tables as LaTeX, CSV and Markdown."""
    input:
        stamp,
        tables_drawn_by("draw_rates"),
    output:
        files_drawn_by("draw_rates"),
    params:
        specs=figures_of("draw_rates"),
    log:
        "build/logs/draw_rates.log",
    resources:
        mem_mb=1000,
        runtime=20,
    conda:
        CONDA
    script:
        "../scripts/draw.py"


use rule draw_rates as draw_uncoded with:
    input:
        stamp,
        tables_drawn_by("draw_uncoded"),
    output:
        files_drawn_by("draw_uncoded"),
    params:
        specs=figures_of("draw_uncoded"),
    log:
        "build/logs/draw_uncoded.log",


use rule draw_rates as draw_coded with:
    input:
        stamp,
        tables_drawn_by("draw_coded"),
    output:
        files_drawn_by("draw_coded"),
    params:
        specs=figures_of("draw_coded"),
    log:
        "build/logs/draw_coded.log",


use rule draw_rates as draw_dispersion with:
    input:
        stamp,
        tables_drawn_by("draw_dispersion"),
    output:
        files_drawn_by("draw_dispersion"),
    params:
        specs=figures_of("draw_dispersion"),
    log:
        "build/logs/draw_dispersion.log",


use rule draw_rates as draw_comparisons with:
    input:
        stamp,
        tables_drawn_by("draw_comparisons"),
    output:
        files_drawn_by("draw_comparisons"),
    params:
        specs=figures_of("draw_comparisons"),
    log:
        "build/logs/draw_comparisons.log",
