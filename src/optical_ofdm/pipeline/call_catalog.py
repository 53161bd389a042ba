"""The calls that a config asks for, table by table. A new computed table is one function here."""

from collections.abc import Iterator
from itertools import product

from optical_ofdm.config import Config, Panel
from optical_ofdm.dvbs2.catalog import code_definition, decoder_reference
from optical_ofdm.link.schemes import SCHEMES
from optical_ofdm.montecarlo import Experiment
from optical_ofdm.pipeline.calls import Calls
from optical_ofdm.pipeline.keys import code_identity, link_roots

_TABLES = "optical_ofdm.tables"

# The columns of a table that the config leaves without rows.
CALL_TABLES = {
    "rates": ["snr_db", "conventional", "gain", "improved", "clipped_gaussian", "geometric"],
    "constellation_rates": ["constellation", "snr_db", "conventional", "bound", "predicted"],
    "limits": ["constellation", "code_rate", "rate", "conventional_db", "bound_db", "predicted_db"],
    "densities": ["snr_db", "y1", "y2", "conditional", "joint"],
    "asymptotes": ["name", "value", "unit"],
    "waveform": ["index", "bipolar", "clipped"],
    "decoder_check": ["constellation", "code_rate", "frame", "snr_db", "differing_bits", "agree"],
    "capacity": ["snr_db", "low", "high"],
    "true_rates": ["constellation", "size", "snr_db", "exact", "exact_error", "predicted", "bound"],
    "layered": ["layers", "snr_db", "successive", "joint", "joint_error", "gain", "gain_db"],
    "gmi": ["scheme", "size", "constellation", "receiver", "snr_db", "gmi", "gmi_error"],
}


def all_calls(config: Config, panels: list[Panel]) -> list[Calls]:
    coded = [c.experiment for panel in panels for c in panel.curves if c.experiment.coded]
    calls = [*_information(config, coded), *_decoder_checks(config, coded)]
    if config.beyond.enabled:
        calls += [*_true_limits(config), *_gmi(config, coded)]
    return [group for group in calls if group.arguments]


def _information(config: Config, coded: list[Experiment]) -> Iterator[Calls]:
    rates, module = config.rates, f"{_TABLES}.information"
    yield Calls("rates", f"{module}:rate_rows", [{"snr_db": snr} for snr in rates.snr_db])
    grid = product(rates.constellations, rates.constellation_snr_db)
    points = [{"constellation": name, "snr_db": snr} for name, snr in grid]
    yield Calls("constellation_rates", f"{module}:constellation_rows", points)

    modes: dict[tuple[str, str | None], dict[str, object]] = {}
    for experiment in coded:
        code = code_definition(experiment.code_rate, experiment.frame)
        mode = {"constellation": experiment.constellation, "code_rate": experiment.code_rate}
        modes.setdefault(
            (experiment.constellation, experiment.code_rate),
            mode | {"message_rate": code["k_bch"] / code["n"]},
        )
    yield Calls("limits", f"{module}:limit_rows", list(modes.values()))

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

    sampling = {"samples": beyond.layers.samples, "seed": config.seed}
    grid = product(beyond.layers.layers, beyond.layers.snr_db)
    layered = [{"layers": layers, "snr_db": snr, **sampling} for layers, snr in grid]
    yield Calls("layered", f"{module}:layered_rows", layered)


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
