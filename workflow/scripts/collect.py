"""Write the tables of one stage."""

from optical_ofdm.job import logged
from optical_ofdm.paper.tables.collect import write_tables

with logged(snakemake.log[0]):
    write_tables(snakemake.params.tables, snakemake.input, snakemake.config["seed"])
