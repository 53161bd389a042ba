"""Prints the SHA-256 digest of one codeword of each DVB-S2 code, as GNU Radio encodes it.

It uses nothing of this package. On Debian:

    sudo apt-get install --no-install-recommends gnuradio
    /usr/bin/python3 tests/dvbs2/digest_gnu_radio.py >tests/dvbs2/gnu_radio_digests.json
"""

import hashlib
import json

import numpy as np

LENGTHS = {"normal": 64800, "short": 16200}
RATES = ("1/4", "1/3", "2/5", "1/2", "3/5", "2/3", "3/4", "4/5", "5/6", "8/9", "9/10")


def codeword(frame: str, rate: str) -> np.ndarray:
    """Of the first bits of SHAKE-128 of the code's name. GNU Radio takes as many as it needs."""
    from gnuradio import blocks, dtv, gr

    length = LENGTHS[frame]
    stream = hashlib.shake_128(f"{frame} {rate}".encode()).digest(length // 8)
    code = (
        dtv.STANDARD_DVBS2,
        getattr(dtv, f"FECFRAME_{frame.upper()}"),
        getattr(dtv, f"C{rate.replace('/', '_')}"),
    )
    source = blocks.vector_source_b(np.unpackbits(np.frombuffer(stream, np.uint8)).tolist())
    bch, ldpc = dtv.dvb_bch_bb(*code), dtv.dvb_ldpc_bb(*code, dtv.MOD_OTHER)
    sink, graph = blocks.vector_sink_b(), gr.top_block()
    graph.connect(source, bch, ldpc, sink)
    graph.run()
    return np.array(sink.data(), np.uint8).reshape(-1, length)[0]


def main() -> None:
    from gnuradio import gr

    digests = {
        f"{frame} {rate}": hashlib.sha256(np.packbits(codeword(frame, rate))).hexdigest()
        for frame in LENGTHS
        for rate in RATES
        if (frame, rate) != ("short", "9/10")
    }
    print(json.dumps({"gnu_radio": gr.version(), "sha256": digests}, indent=2))


if __name__ == "__main__":
    main()
