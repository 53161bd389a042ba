"""What each stored result is about: its parameters, its seed and the code that computes it."""

from functools import cache
from typing import Any

from optical_ofdm.dvbs2.definitions import code_definition, decoder_reference
from optical_ofdm.errors import InputError
from optical_ofdm.link.schemes import SCHEMES
from optical_ofdm.montecarlo import Experiment
from optical_ofdm.receivers import Receiver
from optical_ofdm.store import Subject, digest, fingerprint

_LINK = "optical_ofdm.link.factory:make_link"
_DETECTOR = "optical_ofdm.receivers.detector:Detector"
_STREAM = "optical_ofdm.montecarlo.randomness:stream_name"
_UNCODED = "optical_ofdm.montecarlo.uncoded:UncodedFrames"
_CODED = "optical_ofdm.montecarlo.coded:CodedFrames"
_CODE = "optical_ofdm.dvbs2.code:Code"


def link_roots(scheme: str) -> list[str]:
    return [_LINK, SCHEMES[scheme], _DETECTOR]


def curve_roots(experiment: Experiment) -> dict[str, list[str]]:
    """The code behind a curve, in parts, so that a table's metadata shows which part changed."""
    roots = {
        "link": link_roots(experiment.scheme),
        "frames": [_STREAM, _CODED if experiment.coded else _UNCODED],
    }
    if experiment.coded:
        roots["fec"] = [_CODE, decoder_reference(experiment.decoder, experiment.schedule)]
    return roots


def receiver_identity(receiver: Receiver) -> str:
    if not isinstance(receiver.function, str):
        raise InputError(f"receiver {receiver.name} must be in a file for its results to be stored")
    return f"{receiver.kind}:{fingerprint(receiver.function)}"


@cache
def code_identity(code_rate: str, frame: str) -> str:
    return digest(code_definition(code_rate, frame))


def curve_title(experiment: Experiment) -> str:
    parts = [
        "coded" if experiment.coded else "uncoded",
        experiment.scheme if experiment.scheme != "aco" else "",
        experiment.constellation,
        f"r{experiment.code_rate}".replace("/", "-") if experiment.coded else "",
        "dispersive" if experiment.dispersive else "",
        experiment.receiver.name,
    ]
    return "_".join(filter(None, parts))


@cache
def curve_subject(experiment: Experiment) -> Subject:
    code: dict[str, Any] = {
        part: fingerprint(*roots) for part, roots in curve_roots(experiment).items()
    }
    code["receiver"] = receiver_identity(experiment.receiver)
    if experiment.code_rate is not None:
        code["table"] = code_identity(experiment.code_rate, experiment.frame)
    description = {"kind": "counts", "parameters": experiment.columns(), "code": code}
    return Subject(curve_title(experiment), description)
