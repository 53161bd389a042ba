"""Information rates, receivers and coded error rates of optical wireless OFDM."""

__version__ = "0.1.0"
