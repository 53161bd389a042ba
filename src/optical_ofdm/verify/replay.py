"""Stored frames, simulated again from their own seeds."""

import random

from optical_ofdm.config import Curve
from optical_ofdm.montecarlo import Simulation, Tally
from optical_ofdm.pipeline.counts import Batches
from optical_ofdm.verify.outcome import Outcome, row_name


def pick_batches(stored: Batches, count: int, rng: random.Random) -> list[int]:
    """Half with errors and half without, so that neither added nor removed errors hide."""
    failed, clean = sorted(stored.errors), sorted(stored.done - stored.errors.keys())
    return [b for group in (failed, clean) for b in rng.sample(group, min(count, len(group)))]


def check_replay(table: str, curve: Curve, picked: dict[float, dict[int, Tally]]) -> Outcome:
    """On the processor that made them the counts are equal. Elsewhere rounding can turn a few
    decisions, and very rarely the course of a codeword that the decoder is still working on."""
    simulation = Simulation(curve.experiment)
    failures, checked, rounded = [], 0, 0
    for snr_db, tallies in picked.items():
        for batch, fresh in simulation.tallies(snr_db, tallies, simulation.batch_frames):
            stored, checked = tallies[batch], checked + 1
            if _within_rounding(stored, fresh, simulation.coded):
                rounded += stored != fresh
                continue
            failures.append(
                f"{row_name(table, curve.experiment, snr_db)}: batch {batch} has "
                f"{stored.bit_errors} bit errors in the store, {fresh.bit_errors} when replayed"
            )
    return Outcome(checked, failures, rounded)


def _within_rounding(stored: Tally, fresh: Tally, coded: bool) -> bool:
    larger = max(stored.bit_errors, fresh.bit_errors)
    # BCH hides up to 12 errors, so one more shows as 13. A turned decision moves a whole block.
    slack = 15 + 0.25 * larger if coded else min(larger / 2, 4 + 0.005 * larger)
    return abs(stored.bit_errors - fresh.bit_errors) <= slack
