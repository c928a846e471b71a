"""The flavours of three quarks, as states of their permutations."""

from __future__ import annotations

import itertools
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ... import _core
from ..._base.arguments import RealArray

_HALF = math.sqrt(0.5)
_State = dict[str, float]
"""The factor of each word of three letters, one for each quark."""


class FlavourSpace(NamedTuple):
    """Each of its states is even or odd in the first two quarks, and has one kind as the third."""

    words: tuple[str, ...]
    """The products of flavours. Letters that differ only in case are one kind: a doublet."""
    states: RealArray
    """[state][word]."""

    def _permuted(self, order: Sequence[int]) -> RealArray:
        places = [self.words.index("".join(word[k] for k in order)) for word in self.words]
        matrix: RealArray = self.states @ self.states[:, places].T
        return matrix

    @property
    def signs(self) -> list[int]:
        return [round(own) for own in np.diag(self._permuted((1, 0, 2)))]

    @property
    def kinds(self) -> list[tuple[int, ...]]:
        """Those of the three quarks in each state, up to the order of the first two."""
        largest = (self.words[place] for place in np.abs(self.states).argmax(axis=1))
        return [tuple("abc".index(letter) for letter in word.lower()) for word in largest]

    def for_core(self) -> _core.three_body.Flavours:
        cycle = self._permuted((1, 2, 0)).ravel().tolist()
        return _core.three_body.Flavours(cycle, self.signs, [own[2] for own in self.kinds])


def _paired(state: _State, sign: int) -> _State:
    """Made even or odd in the first two."""
    swapped = {word[1] + word[0] + word[2]: sign * factor for word, factor in state.items()}
    return {word: state.get(word, 0) + swapped.get(word, 0) for word in state | swapped}


def _space(states: list[_State]) -> FlavourSpace:
    words = tuple(sorted({word for state in states for word in state}))
    rows = np.array([[state.get(word, 0.0) for word in words] for state in states])
    return FlavourSpace(words, rows / np.linalg.norm(rows, axis=1, keepdims=True))


def flavour_space(kinds: int, is_symmetric: bool) -> FlavourSpace:
    """For so many different quarks. Of two, the first comes twice.

    `is_symmetric` says whether the state is symmetric in the quarks that are equal.
    """
    if kinds == 3:
        words = ["".join(own) for own in itertools.permutations("abc") if own[0] < own[1]]
        return _space([_paired({word: 1}, sign) for word in words for sign in (1, -1)])
    if kinds == 2:
        own: _State = {"aab": 1} if is_symmetric else {"aAb": _HALF, "Aab": -_HALF}
        moved = {word[2] + word[:2]: factor for word, factor in own.items()}
        return _space([own, _paired(moved, 1), _paired(moved, -1)])
    if is_symmetric:
        return _space([{"aaa": 1}])
    return _space([{"aAa": 1, "Aaa": -1}, {"aaA": 2, "aAa": -1, "Aaa": -1}])
