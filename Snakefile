"""Config, computation, tables, figures, report. Run `snakemake --cores 8`."""

from snakemake.utils import min_version

min_version("9.0")


include: "workflow/rules/common.smk"
include: "workflow/rules/compute.smk"
include: "workflow/rules/tables.smk"
include: "workflow/rules/figures.smk"
include: "workflow/rules/report.smk"
include: "workflow/rules/verify.smk"


rule all:
    """Every table and figure, and the report."""
    default_target: True
    input:
        RUN.outputs(layout.RESULTS, layout.FIGURES, layout.PAPER),


rule tables:
    """The parquet tables alone."""
    input:
        RUN.outputs(layout.RESULTS),


rule figures:
    """The figures, and Tables I and II."""
    input:
        RUN.outputs(layout.FIGURES),


onsuccess:
    with plain_errors():
        RUN.finish()
