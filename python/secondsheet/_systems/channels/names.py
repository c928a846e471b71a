"""The names of channels and of Riemann sheets."""

import itertools
import numbers
import reprlib
from collections.abc import Sequence
from typing import Any

import numpy as np

from ..._base.arguments import integer, one_of
from ..._equation.plane import Sheet
from ..interaction import items

_ROMAN = ("I", "II", "III", "IV")


class Channels:
    """A model's channels, with the thresholds Im √t in the order in which they were listed."""

    def __init__(self, thresholds: Sequence[float], names: object) -> None:
        count = len(thresholds)
        self.thresholds = tuple(thresholds)
        self.lightest = int(np.argmin(thresholds))
        self.names: tuple[str, ...] | None = None
        if names is not None:
            self.names = items("names", names, f"a list of {count} names", range(count, count + 1))
            if not all(
                isinstance(name, str) and name and name.isprintable() for name in self.names
            ):
                raise TypeError(f"names must be printable texts, not {reprlib.repr(names)}")
            if len(set(self.names)) < count:
                raise ValueError("names has a name twice; give each channel its own")

    def number(self, argument: str, channel: object) -> int:
        """That of a channel's name or number; None is the lightest."""
        if channel is None:
            return self.lightest
        if isinstance(channel, str):
            labels = [*(self.names or ()), *map(str, range(len(self.thresholds)))]
            return labels.index(one_of(argument, channel, labels)) % len(self.thresholds)
        return integer(argument, channel, 0, len(self.thresholds) - 1)

    def label(self, number: int) -> str:
        return self.names[number] if self.names else str(number)

    def crossing(self, top: float) -> Sheet:
        """The sheet that is reached through the real axis just above this threshold."""
        return tuple(2 if own <= top else 1 for own in self.thresholds)

    @property
    def adjacent(self) -> list[Sheet]:
        """The physical sheet, and those that touch it along the real axis, from below."""
        return [self.crossing(top) for top in (0.0, *sorted(set(self.thresholds)))]

    @property
    def numbered(self) -> list[Sheet]:
        """I, II and so on."""
        if len(self.thresholds) > 2:
            return self.adjacent
        usual: list[Sheet] = [(1, 1), (2, 1), (2, 2), (1, 2)]
        return [sheet[::-1] if self.lightest else sheet for sheet in usual]

    def sheet(self, sheet: object) -> Sheet:
        """The tuple for a tuple, a text of its digits, a Roman name or that name's number."""
        count, numbered = len(self.thresholds), self.numbered
        given = sheet.tolist() if isinstance(sheet, np.ndarray) else sheet
        if isinstance(given, str):
            text = given.strip().upper().strip("()").replace(",", "").replace(" ", "")
            if count == 2 and text in _ROMAN:
                return numbered[_ROMAN.index(text)]
            if text.isascii() and text.isdecimal() and len(text) in (1, count):
                given = int(text) if len(text) == 1 else [int(digit) for digit in text]
        whole: list[Any] = [given] if not isinstance(given, list | tuple) else list(given)
        if all(isinstance(own, numbers.Integral) and not isinstance(own, bool) for own in whole):
            if isinstance(given, list | tuple) and len(whole) == count and set(whole) <= {1, 2}:
                return tuple(map(int, whole))
            if isinstance(given, numbers.Integral) and 1 <= int(given) <= len(numbered):
                return numbered[int(given) - 1]
        names = '"I" to "IV"' if count == 2 else f"a number from 1 to {len(numbered)}"
        raise ValueError(
            f"sheet must have a 1 or 2 for each channel, as in {numbered[1]}, or be {names}, not "
            f"{reprlib.repr(sheet)}"
        )

    def sheets(self, sheet: object) -> list[Sheet]:
        """Those to search: the adjacent ones for None, "all", one sheet, or a list of them."""
        if sheet is None:
            return self.adjacent
        if isinstance(sheet, str) and sheet == "all":
            every = itertools.product((1, 2), repeat=len(self.thresholds))
            return list(dict.fromkeys([*self.numbered, *every]))
        if isinstance(sheet, list | tuple) and sheet and not isinstance(sheet[0], numbers.Integral):
            return list(dict.fromkeys(map(self.sheet, sheet)))
        return [self.sheet(sheet)]
