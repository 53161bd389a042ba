# The comparison of coded links, with three more modes that are too slow for the default run.
# Their frames are committed, so this only tabulates and draws them:
#   snakemake --cores 8 --configfile config/more-modes.yaml

beyond:
  coded_schemes:
    modes: [aco 16qam 1/2, aco 64qam 1/3, dco 4qam 1/2, dco 16qam 1/4,
            aco 16qam 9/10, aco 64qam 3/5, dco 4qam 9/10, dco 16qam 1/2,
            aco 256qam 3/4, aco 1024qam 3/5, dco 16qam 3/4, dco 64qam 1/2]
