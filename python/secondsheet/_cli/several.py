"""Flags that take several numbers, and ranges START:STOP:COUNT."""

import argparse
import itertools
import math
from collections.abc import Callable, Iterator
from typing import Any

from .._base.arguments import check_size
from .options import (
    MAX_RANGE,
    Range,
    axis_values,
    complex_value,
    length_value,
    numbers_of,
    real_value,
)

MAX_RUNS = 10_000
_SINGLE = {"threads", "count", "states", "quarks"}
"""These numbers say how a command runs, and are no axes."""


def _reader(kind: Callable[[str], Any]) -> Callable[[str], list[Any]]:
    def read(text: str) -> list[Any]:
        if ":" not in text or not isinstance(found := axis_values(text), Range):
            return [kind(text)]
        values = numbers_of(found)
        if kind is complex_value:
            return list(values.tolist())
        if values.imag.any() or (kind is int and (values.real % 1).any()):
            raise argparse.ArgumentTypeError(
                f"{text!r} must give {'whole' if kind is int else 'real'} numbers"
            )
        return list(values.real.astype(int if kind is int else float).tolist())

    read.__name__ = kind.__name__
    return read


def allow_several(parser: argparse.ArgumentParser) -> None:
    """Let the numeric flags take ranges. One that held a single number now repeats the command."""
    lists: list[str] = []
    looped: list[str] = []
    for action in parser._actions:
        numeric = action.type in (int, real_value, complex_value, length_value)
        if numeric and action.nargs in (None, "+") and action.dest not in _SINGLE:
            (lists if action.nargs else looped).append(action.dest)
            action.type, action.nargs = _reader(action.type), "+"  # type: ignore[arg-type]
    parser.set_defaults(lists=lists, looped=looped)


def runs(arguments: argparse.Namespace) -> Iterator[tuple[dict[str, Any], argparse.Namespace]]:
    """The values that tell each run from the others, and its arguments."""
    flat, axes = vars(arguments).copy(), {}
    for name in flat.get("lists", []) + flat.get("looped", []):
        if isinstance(given := flat[name], list) and isinstance(given[0], list):
            check_size(f"--{name.replace('_', '-')}", sum(map(len, given)), MAX_RANGE)
            flat[name] = list(itertools.chain(*given))
            if name in arguments.looped:
                axes[name] = flat[name]
    check_size("the combinations of the flags", math.prod(map(len, axes.values())), MAX_RUNS)
    for values in itertools.product(*axes.values()):
        own = dict(zip(axes, values, strict=True))
        yield (
            {name: own[name] for name in own if len(axes[name]) > 1},
            argparse.Namespace(**(flat | own)),
        )
