"""`python -m optical_ofdm` is the `optical-ofdm` command."""

import sys

from optical_ofdm.cli import main

if __name__ == "__main__":
    sys.exit(main())
