"""The keys that several sections share: those of a link, and those of a sweep."""

from dataclasses import fields
from typing import Annotated

from optical_ofdm.config import fields as kinds
from optical_ofdm.config.section import Section, setting
from optical_ofdm.montecarlo import UNCODED, StopRule


class LinkKeys(Section):
    scheme: Annotated[str, kinds.SCHEME] = setting("aco", "The OFDM scheme")
    size: Annotated[int, kinds.SIZE] = setting(
        64, "The OFDM size: a multiple of 4 for `aco`, else even"
    )
    frame: Annotated[str, kinds.FRAME] = setting("normal", "Codewords of 64,800 or 16,200 bits")
    iterations: Annotated[int, kinds.ITERATIONS] = setting(50, "The most LDPC iterations")
    schedule: Annotated[str, kinds.SCHEDULE] = setting("flooding", "The LDPC schedule")
    interleaver: Annotated[str, kinds.INTERLEAVER] = setting("random", "The bit interleaver")
    bias: kinds.Bias = setting(None, "The bias of `dco`, in standard deviations; null is the best")
    peak_db: kinds.Peak = setting(None, "The LED's peak, in optical dB over the mean")
    led_cutoff: kinds.Cutoff = setting(None, "A first-order LED: its cutoff over the sample rate")
    taps: kinds.Taps = setting(None, "A response of your own, at the sample rate")
    prefix: kinds.Prefix = setting(None, "Samples of cyclic prefix; null covers the response")


class SweepKeys(Section):
    snr_db: kinds.SweepGrid = setting(
        None, "The points to simulate. With null the sweep places its own"
    )
    frame_errors: kinds.Frames = setting(
        UNCODED.frame_errors, "A point stops at this many failed frames"
    )
    max_frames: kinds.Frames = setting(UNCODED.max_frames, "A point stops at this many frames")
    step_db: kinds.Step = setting(
        UNCODED.step_db, "The distance between the points that a sweep places"
    )
    lowest_ber: kinds.Ber = setting(
        UNCODED.lowest_ber, "A sweep goes on until the BER is under this"
    )
    threshold_ber: kinds.Ber = setting(
        UNCODED.threshold_ber, "The BER at which the threshold is read"
    )
    precision_db: kinds.Precision = setting(
        UNCODED.precision_db, "Add frames until the threshold is known to this, either side"
    )

    @property
    def stop(self) -> StopRule:
        return StopRule(**{field.name: getattr(self, field.name) for field in fields(StopRule)})
