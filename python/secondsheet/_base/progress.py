"""Signs of life from long work, on a terminal or in a notebook."""

import sys
import threading
import time
from collections.abc import Callable, Iterable, Iterator, Sized
from contextlib import contextmanager
from typing import Any, TypeVar

from .. import _core

Item = TypeVar("Item")

DELAY = 1.0
"""Work that takes fewer seconds shows nothing."""


def _is_watched() -> bool:
    if type(sys.stderr).__module__.startswith("ipykernel"):
        return True
    # Standard error may be None, closed, or an object that can only write.
    try:
        return bool(sys.stderr.isatty())
    except (AttributeError, ValueError, OSError):
        return False


class _Work(threading.local):
    """The outermost piece of work of a thread. It alone has a bar."""

    label = ""
    note = ""
    start = 0.0
    """Zero if there is no work."""
    solved = 0
    bar: Any = None

    def show(self, text: str) -> None:
        seconds = time.monotonic() - self.start
        if self.bar is None and seconds >= DELAY and _is_watched():
            from tqdm import tqdm

            form = "{desc}{postfix}"
            self.bar = tqdm(desc=self.label, postfix=text, bar_format=form, leave=False, miniters=0)
        if self.bar is not None:
            self.bar.set_postfix_str(text if self.bar.total else f"{seconds:.0f} s, {text}", False)
            self.bar.update(0)

    def end(self) -> None:
        bar, self.bar, self.label, self.start, self.solved = self.bar, None, "", 0.0, 0
        self.note = ""
        if bar is not None:
            bar.close()


_work = _Work()
_ONE_CALL = "working"


def _listen(share: float) -> None:
    """The core calls this every 50 ms with the share that it has done, and at the end with -1."""
    if share < 0:
        if _work.label == _ONE_CALL:
            _work.end()
        return
    if not _work.start:
        _work.label, _work.start = _ONE_CALL, time.monotonic()
    _work.show(f"{share:.0%} of the points" if _work.label == _ONE_CALL else _count())


def _count() -> str:
    return _work.note or (f"{_work.solved} points solved" if _work.solved else "working")


_core.listen(_listen)


def advance(points: int) -> None:
    """Count points that were solved for an `activity`."""
    if _work.start and threading.current_thread() is threading.main_thread():
        _work.solved += points
        _work.show(_count())


def announce(note: str) -> None:
    """Say how an `activity` stands, in place of its count of points."""
    if _work.start:
        _work.note = note
        advance(0)


@contextmanager
def activity(label: str) -> Iterator[None]:
    """Work of many solves, whose number is not known beforehand. It also serves as a decorator."""
    if _work.start:
        yield
        return
    _work.label, _work.start = label, time.monotonic()
    try:
        yield
    finally:
        _work.end()


def progress(
    items: Iterable[Item],
    label: str,
    total: int | None = None,
    size: Callable[[Item], int] = lambda _: 1,
) -> Iterator[Item]:
    """The items, with a bar on standard error if someone watches that and they take a while.

    Each item advances the bar by its `size`.
    """
    if _work.start or not _is_watched():
        yield from items
        return
    from tqdm import tqdm

    if total is None and isinstance(items, Sized):
        total = len(items)
    with activity(label):
        bar = tqdm(desc=label, total=total, delay=DELAY, leave=False, miniters=0, smoothing=0)
        _work.bar = bar
        for item in items:
            yield item
            bar.update(size(item))
