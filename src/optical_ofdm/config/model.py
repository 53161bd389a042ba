"""The config's model: the one source of its defaults, its checks and its reference page."""

from typing import Annotated, Self

from pydantic import model_validator

from optical_ofdm import limits, parsing
from optical_ofdm.config import fields as kinds
from optical_ofdm.config.beyond import Beyond
from optical_ofdm.config.own import OwnExperiment, OwnReceiver
from optical_ofdm.config.paper import Coded, DecoderCheck, Rates, Schemes, Uncoded
from optical_ofdm.config.plan import panels
from optical_ofdm.config.section import Section, setting


class Config(Section):
    """The defaults describe the paper. The link set here is that of `uncoded` and `coded`."""

    reuse: kinds.Flag = setting(True, "With false, everything is computed anew")
    seed: Annotated[int, kinds.whole(0, limits.MAX_SEED)] = setting(1, "Seeds all that is random")
    scheme: Annotated[str, kinds.SCHEME] = setting("aco", "The OFDM scheme")
    size: Annotated[int, kinds.SIZE] = setting(
        64, "The OFDM size: a multiple of 4 for `aco`, else even"
    )
    frame: Annotated[str, kinds.FRAME] = setting("normal", "Codewords of 64,800 or 16,200 bits")
    iterations: Annotated[int, kinds.ITERATIONS] = setting(50, "The most LDPC iterations")
    decoder: Annotated[str, kinds.one_of(parsing.DECODERS)] = setting(
        "compiled", "The LDPC decoder"
    )
    schedule: Annotated[str, kinds.SCHEDULE] = setting("flooding", "The LDPC schedule")
    led_cutoff: kinds.Cutoff = setting(None, "A first-order LED: its cutoff over the sample rate")
    taps: kinds.Taps = setting(None, "A response of your own, at the sample rate")
    prefix: kinds.Prefix = setting(None, "Samples of cyclic prefix; null covers the response")
    jobs_per_curve: Annotated[int, kinds.whole(1, limits.MAX_JOBS_PER_CURVE)] = setting(
        1, "Splits long sweeps into this many jobs, for a cluster"
    )
    own_receivers: Annotated[tuple[OwnReceiver, ...], kinds.sections()] = setting(
        [], "Each joins every error-rate figure"
    )
    rates: Rates = setting({}, "")
    uncoded: Uncoded = setting({}, "")
    schemes: Schemes = setting({}, "")
    coded: Coded = setting({}, "")
    decoder_check: DecoderCheck = setting({}, "")
    experiments: Annotated[tuple[OwnExperiment, ...], kinds.sections()] = setting(
        [], "One more figure each"
    )
    beyond: Beyond = setting({}, "")

    @model_validator(mode="after")
    def _check_combinations(self) -> Self:
        panels(self)
        return self
