# The whole paper in a few minutes, with wider intervals. Its coded thresholds come from a fitted
# waterfall. The counted curves stay in results/curves, and the next default run draws them again.
#   snakemake --cores 8 --configfile config/quick.yaml --forceall

rates:
  snr_db: {start: -30, stop: 40, step: 0.5}
  constellation_snr_db: {start: -10, stop: 20, step: 1}

uncoded:
  frame_errors: 200
  max_frames: 200000
  precision_db: null

schemes:
  receivers: [conventional, pairwise-ml]

coded:
  method: points
  frame_errors: 6
  max_frames: 80
  precision_db: null

sensitivity:
  frames: 0

decoder_check:
  frames: 0

beyond:
  enabled: false
