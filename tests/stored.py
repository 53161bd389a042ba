"""Stored results, computed and judged without Snakemake."""

from contextlib import redirect_stdout
from io import StringIO

from optical_ofdm.cache.curves import StoredCurve
from optical_ofdm.cache.refresh import State, refresh
from optical_ofdm.cache.result import Progress
from optical_ofdm.montecarlo import Simulation


def judge(result, root, dry_run=False):
    """The result's state, and all that was said about it."""
    said = []
    return refresh(result, root, dry_run, said.append), " ".join(said)


def simulate(curve, root):
    """Do what a run does for a curve. Returns its points, and the frames that it simulated."""
    result, printed = StoredCurve(curve), StringIO("simulated 0 frames")
    path = result.path(root)
    if judge(result, root)[0] in (State.MISSING, State.REJECTED):
        with redirect_stdout(printed):
            result.write(path, result.compute(progress := Progress(result, path)))
        progress.path.unlink()
    frames = int(printed.getvalue().split()[-2].replace(",", ""))
    return result.points(result.read(path)[0]).waterfall, frames


class Uncached(Simulation):
    """A counter for either method that stores nothing."""

    def __init__(self, experiment):
        super().__init__(experiment)
        self._shared, self._tallies = Simulation(experiment, ladder=True), {}

    def ladder_errors(self, snr_db, frames):
        known = self._tallies.setdefault(snr_db, {})
        known.update(self._shared.tallies(snr_db, [i for i in frames if i not in known], 1))
        return {frame: known[frame] for frame in frames if any(known[frame])}
