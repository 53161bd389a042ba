"""The link: constellations, OFDM schemes and channels."""
