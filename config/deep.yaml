# The coded curves down to BER 1e-7. It extends what is stored, and is meant for a cluster.

jobs_per_curve: 8

coded:
  lowest_ber: 1e-7
  max_frames: 1000000
