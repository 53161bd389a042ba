"""What each section of a config asks for, before it is known to be possible."""

from collections.abc import Iterator
from dataclasses import dataclass, fields, replace
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from optical_ofdm.config.own import OwnExperiment
from optical_ofdm.config.phrases import full_title, short_title
from optical_ofdm.config.section import Section
from optical_ofdm.montecarlo import UNCODED, StopRule

if TYPE_CHECKING:
    from optical_ofdm.config.model import Config

SectionName = Literal[
    "uncoded",
    "schemes",
    "coded",
    "dispersion",
    "dispersion_gain",
    "dispersion_coded",
    "experiments",
]
FLAT: dict[str, Any] = {"led_cutoff": None, "taps": None, "prefix": None}
_LINK_KEYS = ("scheme", "size", "frame", "iterations", "schedule")


class Names(NamedTuple):
    """Receivers, with the key that lists them. A list that a user changed is `firm`."""

    key: str
    names: tuple[str, ...]
    firm: bool
    turbo_only_if_coded: bool = False


@dataclass(frozen=True)
class Draft:
    """One figure: each of `links`, as arguments of `Experiment`, with each receiver."""

    section: SectionName
    key: str
    title: str
    links: list[dict[str, Any]]
    firm: bool
    receivers: list[Names]
    stop: StopRule
    snr_db: tuple[float, ...] | None = None


def drafts(config: "Config") -> Iterator[Draft]:
    return map(_no_deeper_than_asked, _drafts(config))


def _no_deeper_than_asked(draft: Draft) -> Draft:
    """The default precision must not take an uncoded sweep past a `lowest_ber` that was raised."""
    stop, coded = draft.stop, any(link.get("code_rate") for link in draft.links)
    raised = stop.lowest_ber > max(stop.threshold_ber, UNCODED.lowest_ber)
    if raised and not coded and stop.precision_db == UNCODED.precision_db:
        return replace(draft, stop=replace(stop, precision_db=None))
    return draft


def _drafts(config: "Config") -> Iterator[Draft]:
    link = {key: getattr(config, key) for key in (*_LINK_KEYS, *FLAT, "decoder", "seed")}
    yield from _paper(config, link)
    if config.beyond.enabled:
        yield from _dispersion(config, link | FLAT | {"scheme": "aco"})
    for index, experiment in enumerate(config.experiments):
        yield _experiment(config, link, experiment, f"experiments[{index}]")


def _changed(section: Section, *keys: str) -> bool:
    return not all(map(section.is_default, keys))


def _own(config: "Config") -> Names:
    return Names("own_receivers", tuple(r.receiver().name for r in config.own_receivers), True)


def _joined(config: "Config", name: str) -> list[Names]:
    """A section's receivers, and those that join it. An empty list turns the section off."""
    section, beyond = getattr(config, name), config.beyond
    if not section.receivers:
        return []
    added = beyond.receivers if beyond.enabled else ()
    return [
        Names(f"{name}.receivers", section.receivers, _changed(section, "receivers")),
        Names("beyond.receivers", added, _changed(beyond, "receivers"), turbo_only_if_coded=True),
        _own(config),
    ]


def _paper(config: "Config", link: dict[str, Any]) -> Iterator[Draft]:
    uncoded, schemes, coded = config.uncoded, config.schemes, config.coded

    firm, names = _changed(uncoded, "constellations"), _joined(config, "uncoded")
    sweep = uncoded.stop, uncoded.snr_db
    for constellation in uncoded.constellations:
        one = link | {"constellation": constellation}
        yield Draft(
            "uncoded", "uncoded.constellations", short_title(one), [one], firm, names, *sweep
        )

    flat = link | FLAT | {"constellation": schemes.constellation}
    links = [flat | {"scheme": scheme} for scheme in schemes.schemes]
    firm, names = _changed(schemes, "schemes"), _joined(config, "schemes")
    yield Draft("schemes", "schemes.schemes", short_title(flat), links, firm, names, *sweep)

    firm, names = _changed(coded, "modes"), _joined(config, "coded")
    for mode in dict.fromkeys(coded.modes):
        one = link | mode.model_dump()
        yield Draft(
            "coded", "coded.modes", short_title(one), [one], firm, names, coded.stop, coded.snr_db
        )


def _dispersion(config: "Config", link: dict[str, Any]) -> Iterator[Draft]:
    section, key = config.beyond.dispersion, "beyond.dispersion"
    if not section.receivers:
        return
    listed = Names(f"{key}.receivers", section.receivers, _changed(section, "receivers"), True)
    names = [listed, _own(config)]
    link = link | {"constellation": section.constellation}
    deep = replace(
        config.uncoded.stop, max_frames=section.max_frames, lowest_ber=section.lowest_ber
    )
    # A decade further, so that the points around the level get their full share of frames.
    below_gain = max(section.gain_ber / 10, 1e-12)
    shallow = replace(deep, lowest_ber=below_gain, threshold_ber=section.gain_ber)

    firm = _changed(section, "cutoffs")
    for cutoff in section.cutoffs:
        one = link | {"led_cutoff": cutoff}
        yield Draft("dispersion", key, short_title(one), [one], firm, names, deep)

    firm = _changed(section, "gain_cutoffs")
    for cutoff in section.gain_cutoffs:
        if cutoff not in section.cutoffs:
            one = link | {"led_cutoff": cutoff}
            yield Draft("dispersion_gain", key, short_title(one), [one], firm, names, shallow)

    if section.code_rate is not None:
        one = link | {"led_cutoff": section.coded_cutoff, "code_rate": section.code_rate}
        firm = _changed(section, "code_rate", "coded_cutoff")
        yield Draft(
            "dispersion_coded", key, short_title(one), [one], firm, names, config.coded.stop
        )


def _experiment(config: "Config", link: dict[str, Any], own: OwnExperiment, key: str) -> Draft:
    channel = own.given(*FLAT, nullable=tuple(FLAT))
    if channel.keys() - {"prefix"}:
        channel = FLAT | channel
    link = link | channel | own.given(*_LINK_KEYS, "constellation", "code_rate")
    like = "coded" if own.code_rate else "uncoded"
    limits = own.given(*(field.name for field in fields(StopRule)), nullable=("precision_db",))
    stop = replace(getattr(config, like).stop, **limits)
    if own.receivers is not None:
        names = [Names(f"{key}.receivers", own.receivers, True)]
    else:
        inherited = _joined(config, like) or [Names(key, ("conventional",), True), _own(config)]
        names = [listed._replace(firm=False) for listed in inherited]
    title = own.title or full_title(link)
    return Draft("experiments", key, title, [link], True, names, stop, own.snr_db)
