"""Write the report, its web page, or the LaTeX for a manuscript."""

from pathlib import Path

import pandas as pd

from optical_ofdm.files import write_atomically
from optical_ofdm.job import logged
from optical_ofdm.loading import load

with logged(snakemake.log[0]):
    tables = {Path(file).stem: pd.read_parquet(file) for file in snakemake.input.tables}
    write = load(f"optical_ofdm.paper.report.{snakemake.params.function}")
    for file, content in write(tables, snakemake.params.target, **snakemake.params.fields).items():
        write_atomically(Path(file), content)
