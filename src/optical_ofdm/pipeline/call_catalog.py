"""The calls that a config asks for, table by table.

A new computed table is one `Calls` here, and a line in `call_columns.py`.
"""

from collections.abc import Iterator
from itertools import product

from optical_ofdm.config import Config, Panel
from optical_ofdm.dvbs2.definitions import code_definition, decoder_reference
from optical_ofdm.link.schemes import SCHEMES
from optical_ofdm.montecarlo import Experiment
from optical_ofdm.pipeline.calls import Calls
from optical_ofdm.pipeline.keys import code_identity, link_roots

_TABLES = "optical_ofdm.paper.tables"


def all_calls(config: Config, panels: list[Panel]) -> list[Calls]:
    coded = [c.experiment for panel in panels for c in panel.curves if c.experiment.coded]
    calls = [*_information(config, coded), *_decoder_checks(config, coded)]
    if config.beyond.enabled:
        calls += [*_true_limits(config), *_layers(config), *_gmi(config, coded)]
    return [group for group in calls if group.arguments]


def _information(config: Config, coded: list[Experiment]) -> Iterator[Calls]:
    rates, module = config.rates, f"{_TABLES}.information"
    yield Calls("rates", f"{module}:rate_rows", [{"snr_db": snr} for snr in rates.snr_db])
    grid = product(rates.constellations, rates.constellation_snr_db)
    points = [{"constellation": name, "snr_db": snr} for name, snr in grid]
    yield Calls("constellation_rates", f"{module}:constellation_rows", points)

    modes = []
    for name, rate, frame in dict.fromkeys((e.constellation, e.code_rate, e.frame) for e in coded):
        code = code_definition(rate, frame)
        mode = {"constellation": name, "code_rate": rate, "frame": frame}
        modes.append(mode | {"message_rate": code["k_bch"] / code["n"]})
    yield Calls("limits", f"{module}:limit_rows", modes)

    planes = [{"snr_db": snr, "points": rates.density_points} for snr in rates.density_snr_db]
    yield Calls("densities", f"{module}:density_rows", planes)
    yield Calls("asymptotes", f"{module}:asymptote_rows", [{}])
    block = {"constellation": "16qam", "size": 32, "seed": config.seed}
    yield Calls("waveform", f"{_TABLES}.waveform:waveform_rows", [block], roots=[SCHEMES["aco"]])


def _decoder_checks(config: Config, coded: list[Experiment]) -> Iterator[Calls]:
    first_use: dict[tuple[str, str], Experiment] = {}
    for experiment in coded if config.decoder_check.frames else ():
        first_use.setdefault((str(experiment.code_rate), experiment.frame), experiment)
    for (code_rate, frame), experiment in first_use.items():
        arguments = {
            "constellation": experiment.constellation,
            "code_rate": code_rate,
            "frame": frame,
            "iterations": experiment.iterations,
            "frames": config.decoder_check.frames,
            "seed": config.seed,
        }
        yield Calls(
            "decoder_check",
            f"{_TABLES}.decoder_check:decoder_check_rows",
            [arguments],
            roots=[SCHEMES["aco"], decoder_reference("compiled"), decoder_reference("sionna")],
            data={"table": code_identity(code_rate, frame)},
            needs_sionna=True,
        )


def _true_limits(config: Config) -> Iterator[Calls]:
    beyond, module = config.beyond, f"{_TABLES}.true_limits"
    yield Calls(
        "capacity", f"{module}:capacity_rows", [{"snr_db": s} for s in beyond.capacity_snr_db]
    )

    sampling = {"samples": beyond.true_rates.samples, "seed": config.seed}
    blocks = [
        {"constellation": case.constellation, "size": case.size, "snr_db": snr, **sampling}
        for case in beyond.true_rates.cases
        for snr in case.snr_db
    ]
    yield Calls("true_rates", f"{module}:true_rate_rows", blocks)


def _layers(config: Config) -> Iterator[Calls]:
    section = config.beyond.layers
    sampling = {"samples": section.samples, "seed": config.seed}
    grid = product(section.layers, section.snr_db)
    layered = [{"layers": layers, "snr_db": snr, **sampling} for layers, snr in grid]
    yield Calls("layered", f"{_TABLES}.layers:layered_rows", layered)


def _gmi(config: Config, coded: list[Experiment]) -> Iterator[Calls]:
    """For every flat coded curve whose receiver takes no feedback from the decoder."""
    links = dict.fromkeys(
        (experiment.receiver, experiment.scheme, experiment.size, experiment.constellation)
        for experiment in coded
        if experiment.receiver.kind != "turbo" and not experiment.dispersive
    )
    sampling = {"blocks": config.beyond.gmi_blocks, "seed": config.seed}
    for receiver, scheme, size, constellation in links:
        link = {"scheme": scheme, "size": size, "constellation": constellation}
        points = [{**link, "snr_db": snr, **sampling} for snr in config.beyond.gmi_snr_db]
        yield Calls("gmi", f"{_TABLES}.gmi:gmi_rows", points, receiver, link_roots(scheme))
