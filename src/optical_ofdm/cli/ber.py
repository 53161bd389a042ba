"""`optical-ofdm ber`."""

import argparse
import math
from functools import partial
from typing import Any

from tqdm import tqdm

from optical_ofdm.cli.channel import GivenChannel, read_channel
from optical_ofdm.cli.output import Rows, deliver, note, prints_diverted, progress_bar, table
from optical_ofdm.config import full_title, prefix_notice
from optical_ofdm.errors import InputError
from optical_ofdm.montecarlo import Experiment, Point, sweep_rows, threshold
from optical_ofdm.montecarlo.experiment import CODE_SETTINGS, SETTINGS
from optical_ofdm.receivers import Receiver, find_receiver

_THRESHOLD_BER = 1e-5
_FORMATS = {
    "receiver": "",
    "snr_db": "g",
    **dict.fromkeys(("frames", "frame_errors", "bits", "bit_errors"), "d"),
    **dict.fromkeys(("ber", "ber_low", "ber_high"), ".3e"),
}


def run(arguments: argparse.Namespace) -> int:
    channel = read_channel(arguments)
    experiments = _experiments(arguments, channel)
    for message in channel.notes + _cautions(experiments, arguments):
        note(f"Note: {message}")
    rows: list[dict[str, Any]] = []
    thresholds = []
    with prints_diverted(), progress_bar("[{elapsed}] {desc}") as progress:
        for experiment in experiments:
            name = experiment.receiver.name
            report = partial(_report, progress, name)
            curve = sweep_rows(
                experiment, arguments.snr_db, frames=arguments.frames, progress=report
            )
            rows += curve
            if arguments.snr_db is None:
                thresholds.append(_threshold_line(name, curve))
    parts = [_heading(experiments[0]), table(rows, _FORMATS), "\n".join(thresholds)]
    deliver(rows, "\n\n".join(filter(None, parts)), "plot_ber", arguments)
    for line in thresholds if arguments.json else ():
        note(line)
    return 0


def _experiments(arguments: argparse.Namespace, channel: GivenChannel) -> list[Experiment]:
    given = vars(arguments)
    options = {key: given[key] for key in SETTINGS if given[key] is not None}
    options["taps"] = channel.taps
    receivers: dict[str, Receiver] = {}
    for name in arguments.receiver or ["conventional"]:
        try:
            receiver = find_receiver(name)
        except InputError as error:
            raise InputError(f"argument --receiver: {error}") from None
        if receivers.setdefault(receiver.name, receiver) != receiver:
            raise InputError(f"argument --receiver: two are called {receiver.name}; rename one")
    return [Experiment(receiver, **options) for receiver in receivers.values()]


def _cautions(experiments: list[Experiment], arguments: argparse.Namespace) -> list[str]:
    cautions = [
        f"{experiment.receiver.name} is a stand-in, and may differ from the published receiver."
        for experiment in experiments
        if experiment.receiver.source == "stand-in"
    ]
    if notice := prefix_notice(experiments[0].nominal_link.channel, arguments.prefix):
        cautions.append(f"{notice}.")
    if arguments.code_rate is None:
        unused = [key for key in CODE_SETTINGS if getattr(arguments, key) is not None]
        cautions += [f"--{key} has no effect without --code-rate." for key in unused]
    return cautions


def _report(progress: tqdm, name: str, point: Point) -> None:
    counts = f"{point.frames} frames, {point.errors.frame_errors} failed, BER {point.ber:.2e}"
    progress.set_description_str(f"{name} at {point.snr_db:g} dB: {counts}", refresh=False)
    progress.update()


def _heading(experiment: Experiment) -> str:
    parts = [full_title(vars(experiment))]
    if experiment.coded:
        parts.append(f"{experiment.frame} frames")
    if experiment.dispersive:
        parts.append(f"prefix {experiment.prefix}")
    frame = "a codeword" if experiment.coded else "an uncoded OFDM block"
    return (
        f"{', '.join(parts)}, seed {experiment.seed}\n"
        f"A frame is {frame}; ber_low to ber_high is the 95 % interval."
    )


def _threshold_line(name: str, curve: Rows) -> str:
    estimate, *ends = threshold(curve, _THRESHOLD_BER)
    if math.isnan(estimate):
        return f"{name}: these points do not reach BER {_THRESHOLD_BER:.0e}"
    low, high = ("unknown" if math.isnan(end) else f"{end:.3f}" for end in ends)
    return f"{name}: BER {_THRESHOLD_BER:.0e} at {estimate:.3f} dB (95 %: {low} to {high})"
