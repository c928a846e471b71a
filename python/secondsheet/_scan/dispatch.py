"""Handing a scan's blocks to a pool, in tasks of a size that follows the measured speed."""

from collections import deque
from collections.abc import Callable, Iterator
from typing import Protocol

from .block import Block, Fields, Place
from .task import Report, Task

# Dask spends about 5 ms on a task, however small. bench/scans.py shows what is left of that.
TASK_SECONDS = 0.25
# Towards the end tasks shrink, so that all threads finish together.
LAST_TASK_SECONDS = 0.04
# One quick task, such as a stretch of points out of reach, enlarges the next by at most this.
MAX_GROWTH = 4


class Pool(Protocol):
    """The threads or workers that perform tasks."""

    def threads(self) -> int:
        """How many tasks can run at once."""

    def has_room(self) -> bool:
        """Whether another task should be submitted."""

    def busy(self) -> bool:
        """Whether a report is still to come."""

    def submit(self, task: Task) -> None:
        """Queue a task."""

    def collect(self) -> list[Report]:
        """The reports that are ready, after a short wait for the first."""

    def stop(self) -> list[Report]:
        """End all work promptly, and return the reports that could still be had."""


class Dispatcher:
    """Solves `blocks`, which have `points` points in all."""

    def __init__(
        self, pool: Pool, blocks: Iterator[Block], points: int, solve: Callable[[Block], Fields]
    ) -> None:
        self._pool, self._blocks, self._solve = pool, blocks, solve
        self._unsent = points
        self._waiting: deque[Block] = deque()
        self._solved: deque[tuple[Place, Fields]] = deque()
        self._seconds_per_point = 0.0

    def _take(self) -> list[Block]:
        """The blocks of the next task; just one until the speed is known."""
        pace = self._seconds_per_point
        share = self._unsent * pace / (2 * self._pool.threads())
        seconds = min(max(share, LAST_TASK_SECONDS), TASK_SECONDS)
        taken: list[Block] = []
        points = 0
        while not taken or 0 < points * pace < seconds:
            block = self._waiting.popleft() if self._waiting else next(self._blocks, None)
            if block is None:
                break
            if block.points > 1 and block.points * pace > TASK_SECONDS:
                self._waiting.extendleft(reversed(block.split()))
            else:
                taken.append(block)
                points += block.points
        self._unsent -= points
        return taken

    def _submit(self) -> None:
        while self._pool.has_room() and (blocks := self._take()):
            self._pool.submit(Task(blocks, self._solve))

    def _receive(self, reports: list[Report]) -> None:
        for report in reports:
            self._solved.extend(report.solved)
            self._waiting.extendleft(reversed(report.unsolved))
            self._unsent += sum(block.points for block in report.unsolved)
            self._seconds_per_point = max(
                report.seconds_per_point, self._seconds_per_point / MAX_GROWTH
            )

    def __iter__(self) -> Iterator[tuple[Place, Fields] | None]:
        """The values as they arrive, and None now and then while none do."""
        self._submit()
        while self._pool.busy():
            self._receive(self._pool.collect())
            self._submit()
            if not self._solved:
                yield None
            while self._solved:
                # Dropped only afterwards, so that Ctrl-C cannot lose it in between.
                yield self._solved[0]
                self._solved.popleft()

    def stop(self) -> list[tuple[Place, Fields]]:
        """End the work, and return the values that the iteration has not delivered."""
        self._receive(self._pool.stop())
        return list(self._solved)
