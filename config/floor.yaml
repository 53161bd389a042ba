# Searches for a coded error floor until the 95 % limit of the BER is under 1e-6.
# The committed store holds these frames, so this only tabulates and draws them:
#   snakemake --cores 8 --configfile config/floor.yaml

beyond:
  floor_frames: 400000

experiments:
  - title: The slowest LED, coded
    code_rate: 3/4
    led_cutoff: 0.05
    receivers: [ep, turbo-ep]
