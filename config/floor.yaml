# Searches for a coded error floor until the 95 % limit of the BER is under 1e-6.
# These frames are committed, with the `points` curves that place them, so
# this only tabulates and draws them:
#   snakemake --cores 8 --configfile config/floor.yaml

coded:
  method: points

beyond:
  floor_frames: 400000

experiments:
  - title: The slowest LED, coded
    code_rate: 3/4
    led_cutoff: 0.05
    receivers: [ep, turbo-ep]
