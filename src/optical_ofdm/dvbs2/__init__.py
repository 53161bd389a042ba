"""The forward error correction of DVB-S2 (ETSI EN 302 307-1): BCH outside, LDPC inside."""

from optical_ofdm.dvbs2.code import Code
from optical_ofdm.dvbs2.decoder import LdpcDecoder
from optical_ofdm.dvbs2.definitions import decoder_reference

__all__ = ["Code", "LdpcDecoder", "decoder_reference"]
