"""The forward error correction of DVB-S2 (ETSI EN 302 307-1): BCH outside, LDPC inside."""

from optical_ofdm.dvbs2.catalog import decoder_reference
from optical_ofdm.dvbs2.code import Code
from optical_ofdm.dvbs2.decoder import LdpcDecoder

__all__ = ["Code", "LdpcDecoder", "decoder_reference"]
