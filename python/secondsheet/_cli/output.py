"""Tables and strict JSON."""

import json
import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from .._base.estimate import Estimate


def _plain(item: Any) -> Any:
    if isinstance(item, Estimate):
        return _plain(vars(item))
    if isinstance(item, np.ndarray | np.generic):
        return _plain(item.tolist())
    if isinstance(item, Mapping):
        return {key: _plain(value) for key, value in item.items()}
    if isinstance(item, list | tuple):
        return [_plain(value) for value in item]
    if isinstance(item, complex):
        return [_plain(item.real), _plain(item.imag)]
    if isinstance(item, float) and not math.isfinite(item):
        return None
    return item


def print_json(document: Any) -> None:
    """Print with complex numbers as [re, im], and null for what is not finite."""
    print(json.dumps(_plain(document), allow_nan=False))


def format_complex(value: complex) -> str:
    """A number as a user would type it."""
    if value.imag == 0:
        return f"{value.real:.12g}"
    return f"{value.imag:.12g}i" if value.real == 0 else f"{value.real:.12g}{value.imag:+.12g}i"


def print_table(header: Sequence[str], rows: Sequence[Sequence[object]]) -> None:
    """Print aligned columns."""
    lines = [list(header)] + [
        [format_complex(cell) if isinstance(cell, complex | float) else str(cell) for cell in row]
        for row in rows
    ]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    for line in lines:
        print("  ".join(map(str.ljust, line, widths)).rstrip())
