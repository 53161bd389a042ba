"""The reports, and LaTeX for a manuscript. These rules read tables and figures."""


rule typeset_report:
    """The reviewer's report as a PDF."""
    input:
        RUN.inputs("pdf_report"),
    output:
        RUN.products["pdf_report"].outputs,
    log:
        layout.LOGS / "typeset_report.log",
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    shell:
        "{JOB} make pdf_report " + LOGGED


rule write_page:
    """The same report as one HTML file, with the data."""
    input:
        RUN.inputs("html_report"),
    output:
        RUN.products["html_report"].outputs,
    log:
        layout.LOGS / "write_page.log",
    threads: 1
    resources:
        mem_mb=1000,
        runtime=10,
    shell:
        "{JOB} make html_report " + LOGGED


rule write_manuscript:
    """A float for each figure and table, and a macro for each headline number."""
    input:
        RUN.inputs("manuscript"),
    output:
        RUN.products["manuscript"].outputs,
    log:
        layout.LOGS / "write_manuscript.log",
    threads: 1
    resources:
        mem_mb=500,
        runtime=10,
    shell:
        "{JOB} make manuscript " + LOGGED


rule html:
    """The report as one page, build/report.html."""
    input:
        rules.write_page.output,
