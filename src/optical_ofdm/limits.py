"""Stated limits on input, well above real use. Anything past one is refused."""

MIN_SNR_DB = -40.0
MAX_SNR_DB = 60.0
MAX_SIZE = 65_536
MAX_GRID_POINTS = 10_000
MAX_FRAMES = 10**10
MAX_ITERATIONS = 1_000
MAX_SEED = 2**63 - 1
MAX_TAPS = 4_096
MAX_TAP = 1_000.0
MIN_LED_CUTOFF = 0.001
MAX_LED_CUTOFF = 100.0
