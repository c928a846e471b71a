"""Some blocks that one thread or Dask worker solves in a row, and hands back together."""

import time
from collections.abc import Callable
from dataclasses import dataclass, field

from .. import _core
from .block import Block, Fields, Place

# The seconds for which a task may hold solved values that the scan has not seen. It is also the
# most that an interruption loses, apart from the points that are being solved.
PATIENCE = 1.0


@dataclass(frozen=True)
class Task:
    """The blocks, and the function that solves one."""

    blocks: list[Block]
    solve: Callable[[Block], Fields]


@dataclass
class Report:
    """What a task has done. The rest of its blocks are to be handed out again."""

    solved: list[tuple[Place, Fields]] = field(default_factory=list)
    unsolved: list[Block] = field(default_factory=list)
    seconds_per_point: float = 0.0


def perform(task: Task, stop: _core.StopFlag) -> Report:
    """Solve blocks until none is left, the time is up, or `stop` is set.

    A single point is given all the time it needs. A larger block that proves slow is given up and
    comes back as single points, which can then be shared out and saved one by one.
    """
    report, start, points = Report(), time.monotonic(), 0
    try:
        for block in task.blocks:
            _core.watch(stop, PATIENCE if block.points > 1 else None)
            report.solved.append((block.place, task.solve(block)))
            points += block.points
            if time.monotonic() - start > PATIENCE:
                break
        report.unsolved = task.blocks[len(report.solved) :]
    except _core.Stopped:
        slow, *rest = task.blocks[len(report.solved) :]
        report.unsolved = slow.split() + rest
    finally:
        _core.watch(None)
    report.seconds_per_point = (time.monotonic() - start) / max(points, 1)
    return report
