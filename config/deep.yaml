# The coded curves down to BER 1e-7. It extends the stored ladders, and is meant for a cluster.

jobs_per_curve: 8

coded:
  method: ladder
  lowest_ber: 1e-7
  max_frames: 2000000
