"""A progress bar for long work."""

import sys
from collections.abc import Callable, Iterable, Iterator, Sized
from typing import TypeVar

Item = TypeVar("Item")


def _on_terminal() -> bool:
    # Standard error may be None, closed, or an object that can only write.
    try:
        return bool(sys.stderr.isatty())
    except (AttributeError, ValueError, OSError):
        return False


def progress(
    items: Iterable[Item],
    label: str,
    total: int | None = None,
    size: Callable[[Item], int] = lambda _: 1,
) -> Iterator[Item]:
    """The items, with a bar on standard error if that is a terminal and they take a while.

    Each item advances the bar by its `size`.
    """
    if not _on_terminal():
        yield from items
        return
    from tqdm import tqdm

    if total is None and isinstance(items, Sized):
        total = len(items)
    with tqdm(desc=label, total=total, delay=1, leave=False, miniters=0, smoothing=0) as bar:
        for item in items:
            yield item
            bar.update(size(item))
