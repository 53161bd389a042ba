# One short coded sweep on Sionna's decoder, and as little else as possible. For tests.

decoder: sionna
frame: short
iterations: 10

rates:
  snr_db: {start: -30, stop: 40, step: 10}
  constellations: [4qam]
  constellation_snr_db: {start: -10, stop: 20, step: 10}
  density_points: 11

uncoded:
  constellations: []

schemes:
  schemes: []

coded:
  method: points
  modes: [4qam 4/5]
  receivers: [conventional]
  snr_db: [-1, 0, 1]
  max_frames: 4

sensitivity:
  frames: 0

decoder_check:
  frames: 0

beyond:
  enabled: false
