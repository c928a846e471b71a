"""Flags that several commands share, and the numbers that they take."""

import argparse
import cmath
import math
import re
from typing import NamedTuple

import numpy as np

from .._base.arguments import ComplexArray

MAX_RANGE = 1_000_000
_INFINITE = re.compile(r"[-+−]?(inf|infinity|∞)", re.IGNORECASE)


def complex_value(text: str) -> complex:
    """A finite number, written as 1.2, 0.2+1.2i or 0.2+1.2j."""
    compact = "".join(text.replace("\N{MINUS SIGN}", "-").split())
    try:
        value = complex(compact.lower().replace("i", "j"))
    except ValueError:
        value = cmath.nan
    # Spaces are welcome around a sign, but "1 2" is not 12.
    signs = sum(word[0] in "+-" or word[-1] in "+-" for word in text.split())
    if not cmath.isfinite(value) or (len(text.split()) > 1 and not signs):
        raise argparse.ArgumentTypeError(f"{text!r} is not a finite number such as 0.2+1.2i")
    return value


def real_value(text: str) -> float:
    """A finite real number."""
    value = complex_value(text)
    if value.imag != 0:
        raise argparse.ArgumentTypeError(f"{text!r} is not a real number")
    return value.real


def add_json(parser: argparse.ArgumentParser) -> None:
    """Add --json and --csv."""
    group = parser.add_mutually_exclusive_group()
    group.add_argument("--json", action="store_true", help="print JSON rather than a table")
    group.add_argument("--csv", action="store_true", help="print CSV rather than a table")


def sheet_value(text: str) -> int | str:
    """1 or 2, or for coupled channels a name such as III or 21, which their model checks."""
    return int(text) if len(text) == 1 and text.isascii() and text.isdecimal() else text


def length_value(text: str) -> float:
    """A real number, or inf."""
    return math.inf if _INFINITE.fullmatch(text) else real_value(text)


class Range(NamedTuple):
    """START:STOP:COUNT."""

    start: complex
    stop: complex
    size: int


def axis_values(text: str) -> complex | Range:
    """A number, or START:STOP:COUNT. A range is built only once the scan is known to fit."""
    if ":" not in text:
        return complex_value(text)
    *ends, count = text.split(":")
    if len(ends) != 2 or not (
        count.isdecimal() and len(count) < 9 and 2 <= int(count) <= MAX_RANGE
    ):
        raise argparse.ArgumentTypeError(
            f"{text!r} is not START:STOP:COUNT with a COUNT from 2 to {MAX_RANGE:,}"
        )
    start, stop = map(complex_value, ends)
    return Range(start, stop, int(count))


def parameter_values(text: str) -> complex | Range:
    """The same, or inf, which the model may take or refuse."""
    return math.inf if _INFINITE.fullmatch(text) else axis_values(text)


def size_of(item: complex | Range) -> int:
    return item.size if isinstance(item, Range) else 1


def numbers_of(item: complex | Range) -> ComplexArray:
    with np.errstate(all="ignore"):
        return np.asarray(np.linspace(*item) if isinstance(item, Range) else item, dtype=complex)
