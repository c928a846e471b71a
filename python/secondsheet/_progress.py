"""A progress bar for long work."""

from collections.abc import Iterable
from typing import TypeVar

Item = TypeVar("Item")


def progress(items: Iterable[Item], label: str, total: int | None = None) -> Iterable[Item]:
    """The items, with a bar on standard error if that is a terminal and they take a while."""
    from tqdm import tqdm

    return tqdm(items, desc=label, total=total, disable=None, delay=1, leave=False)
