"""Write the figures of one stage."""

from optical_ofdm.job import logged
from optical_ofdm.paper.figures.files import write_figures

with logged(snakemake.log[0]):
    write_figures(snakemake.params.specs)
