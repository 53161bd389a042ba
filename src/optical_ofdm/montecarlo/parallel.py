"""A simulation on several cores, with the counts that it has on one.

A batch depends on its index alone, and the planner asks for the same batches in the same order
wherever they are simulated. It asks for few at a time, so workers run ahead of it, as far as the
stop rule is likely to go. What it never asks for is not counted.
"""

import logging
import math
import time
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, wait
from dataclasses import dataclass, field

from optical_ofdm.montecarlo.bias import Biases
from optical_ofdm.montecarlo.simulation import Simulation
from optical_ofdm.montecarlo.stop_rule import StopRule
from optical_ofdm.montecarlo.tally import Tally
from optical_ofdm.montecarlo.workers import Outcome, Task, WorkerError, Workers

# Long against the cost of a message, and short against the wait for a task that is not needed.
_TASK_SECONDS = 0.1
# The planner adds an eighth at a time, so it goes this far past the frames that it needs.
_OVERSHOOT = 9 / 8


@dataclass
class _Batches:
    """The batches of one SNR: the results in hand, and how many were begun and were used."""

    waiting: dict[int, Tally] = field(default_factory=dict)
    begun: int = 0
    used: int = 0
    frame_errors: int = 0


class ParallelSimulation(Simulation):
    """It works alone until the run proves long, and while the workers start.

    `snrs` are the points to come, if they are known.
    """

    def __init__(
        self, biases: Biases, workers: Workers, rule: StopRule, snrs: Sequence[float] = ()
    ) -> None:
        super().__init__(biases.experiment, biases=biases)
        self._workers, self._rule = workers, rule
        self._to_come = dict.fromkeys(snrs)
        self._placed_by_planner = not snrs
        self._batches: dict[float, _Batches] = defaultdict(_Batches)
        self._running: dict[Future[Outcome], Task] = {}
        self._batch_seconds = math.inf
        # The batch with the most errors so far, which workers must repeat before they count.
        self._sample: tuple[Task, Tally] | None = None
        self._trials: dict[Future[Outcome], Tally] = {}
        self._sharing = self._alone = False
        self._failed: Task | None = None

    def tallies(
        self, snr_db: float, batches: Iterable[int], frames: int
    ) -> Iterator[tuple[int, Tally]]:
        """`batches` follow each other, and go on from those asked for before or start anew."""
        self._to_come.pop(snr_db, None)
        if frames < self.batch_frames:
            yield from super().tallies(snr_db, batches, frames)
            return
        point, asked = self._batches[snr_db], list(batches)
        for batch in asked:
            while batch not in point.waiting:
                self._advance(snr_db, range(batch, asked[-1] + 1))
            # The search for the waterfall looks at first batches, which are asked for again.
            tally = point.waiting.pop(batch) if batch else point.waiting[0]
            point.frame_errors = tally.frame_errors + (point.frame_errors if batch else 0)
            point.used = batch + 1
            yield batch, tally

    def _advance(self, snr_db: float, needed: range) -> None:
        try:
            if not (self._sharing or self._alone):
                self._try_workers(snr_db, needed.stop)
            if self._sharing:
                self._hand_out(snr_db, needed.stop)
                self._collect()
            else:
                self._work_alone(snr_db, needed[: self._task_size()])
        except BrokenExecutor:
            raise WorkerError(
                f"a worker process died while receiver {self.experiment.receiver.name} ran at "
                f"{snr_db:g} dB; it crashed or was killed, perhaps for lack of memory, so try "
                "fewer cores"
            ) from None

    def _work_alone(self, snr_db: float, batches: range) -> None:
        point, bias = self._batches[snr_db], self.biases.at(snr_db)
        start = time.perf_counter()
        counted = dict(super().tallies(snr_db, batches, self.batch_frames))
        seconds = time.perf_counter() - start
        point.waiting |= counted
        point.begun = max(point.begun, batches.stop)
        # The very first batch also loads the kernels, which says nothing of the run's length.
        if self._sample is not None:
            self._workers.seconds_alone += seconds
            self._batch_seconds = seconds / len(batches)
        first = counted[batches.start]
        if self._sample is None or first.bit_errors > self._sample[1].bit_errors:
            self._sample = Task(snr_db, bias, batches[:1]), first
        if self._failed and self._failed.snr_db == snr_db and self._failed.batches[-1] in batches:
            self._go_on_alone("it failed in a worker")

    def _try_workers(self, snr_db: float, needed: int) -> None:
        done = [trial for trial in self._trials if trial.done()]
        if any(trial.result().tallies != [self._trials[trial]] for trial in done):
            self._go_on_alone("it fails or gives other counts in another process")
        elif self._trials:
            self._sharing = bool(done)
        elif self._sample and self._workers.pay_off(self._seconds_left(snr_db, needed)):
            task, tally = self._sample
            try:
                for _ in range(self._workers.count):
                    self._trials[self._workers.submit(self.experiment, task)] = tally
            except (OSError, NotImplementedError) as error:
                # Some containers have no semaphores, or allow no more processes.
                self._go_on_alone(f"no worker could be started: {error}")

    def _go_on_alone(self, reason: str) -> None:
        self._alone, self._failed = True, None
        logging.getLogger(__name__).warning(
            "Note: receiver %s goes on with one core, since %s.",
            self.experiment.receiver.name,
            reason,
        )

    def _seconds_left(self, snr_db: float, needed: int) -> float:
        if self._placed_by_planner:
            return math.inf
        here = self._likely_end(snr_db, needed) - self._batches[snr_db].begun
        # Later points tend to lie at higher SNRs, and to take no fewer frames.
        later = len(self._to_come) * self._likely_end(snr_db, needed)
        return (here + later) * self._batch_seconds

    def _likely_end(self, snr_db: float, needed: int) -> int:
        """How many whole batches this point will take, by its errors so far."""
        point, rule = self._batches[snr_db], self._rule
        likely = point.used * rule.frame_errors / max(point.frame_errors, 1)
        if not self._placed_by_planner:
            likely = max(likely, rule.frame_errors / self.batch_frames)
        end = math.floor(max(likely, needed) * _OVERSHOOT)
        return max(min(end, rule.max_frames // self.batch_frames), needed)

    def _task_size(self) -> int:
        return max(math.floor(_TASK_SECONDS / self._batch_seconds), 1)

    def _hand_out(self, snr_db: float, needed: int) -> None:
        """One task more than there are workers, so that none waits for its next."""
        cores = self._workers.count
        for snr in (snr_db, *self._to_come):
            point, end = self._batches[snr], self._likely_end(snr, needed if snr == snr_db else 0)
            size = max(min(self._task_size(), (end - point.used) // cores), 1)
            while point.begun < end and len(self._running) <= cores:
                task = Task(snr, self.biases.at(snr), range(point.begun, end)[:size])
                self._running[self._workers.submit(self.experiment, task)] = task
                point.begun = task.batches.stop
            if len(self._running) > cores:
                return

    def _collect(self) -> None:
        for future in wait(self._running, return_when=FIRST_COMPLETED).done:
            task, (tallies, seconds) = self._running.pop(future), future.result()
            if not tallies:
                # Whether the failure matters shows when this process comes to that batch.
                self._sharing, self._alone, self._failed = False, True, task
                continue
            self._batches[task.snr_db].waiting.update(zip(task.batches, tallies, strict=True))
            self._batch_seconds = seconds / len(tallies)
