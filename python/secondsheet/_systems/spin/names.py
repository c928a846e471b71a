"""The names of partial waves with spin: "3S1", "3S1-3D1", "1--", "1-", "S1/2" and "1/2+"."""

import re
import reprlib
from typing import NamedTuple, NoReturn

from ..separable import Separable

LETTERS = "SPDFGHIKLMNOQRTUV"
MAX_J = 12


class State(NamedTuple):
    """Two particles on shell, with twice their total spin, their l and twice their J."""

    two_spin: int
    l: int
    two_j: int

    def __str__(self) -> str:
        if self.two_j % 2:
            return f"{LETTERS[self.l]}{self.two_j}/2"
        return f"{self.two_spin + 1}{LETTERS[self.l]}{self.two_j // 2}"

    @property
    def symmetry(self) -> int:
        """(-1)^(l + S), which is C for a fermion and its antiparticle."""
        return -1 if (self.l + self.two_spin // 2) % 2 else 1


class Name(NamedTuple):
    """What a user's name for a wave says."""

    two_j: int
    odd_l: bool
    symmetry: int
    """That of `State`, or 0 if the name leaves it open."""
    entry: tuple[State, State] | None
    """The row and column of the S matrix, if the name gives them."""

    @property
    def states(self) -> list[State]:
        """Those that have its J, parity and symmetry."""
        return [
            state
            for state in states_of(self.two_j)
            if state.l % 2 == self.odd_l and state.symmetry * self.symmetry >= 0
        ]

    @property
    def label(self) -> int:
        """What the core takes beside J: the l of a fermion and a scalar, or else the parity."""
        half = self.two_j // 2
        return half + (half % 2 != self.odd_l) if self.two_j % 2 else 2 * self.odd_l - 1


def states_of(two_j: int) -> list[State]:
    """By increasing l and spin."""
    return [
        State(two_spin, l, two_j)
        for l in range(two_j // 2 + 2)
        for two_spin in ((1,) if two_j % 2 else (0, 2))
        if abs(2 * l - two_spin) <= two_j <= 2 * l + two_spin
    ]


def _sign(positive: bool) -> str:
    return "+" if positive else "-"


class Names:
    """The waves of one system."""

    def __init__(self, *, half_integer: bool, antiparticle: bool, alike: bool) -> None:
        self._half_integer, self._antiparticle = half_integer, antiparticle
        self._symmetric = alike and not half_integer

    def by_parity(self, two_j: int, odd_l: bool, symmetry: int = 0) -> str:
        """J^P, and the symmetry if there is one."""
        j = f"{two_j}/2" if two_j % 2 else str(two_j // 2)
        name = j + _sign(odd_l == self._antiparticle)
        if not symmetry:
            return name
        if self._antiparticle:
            return name + _sign(symmetry > 0)
        return "" if Name(two_j, odd_l, symmetry, None).states else name + "odd"

    def _of(self, two_j: int) -> dict[str, Name]:
        states = states_of(two_j)
        names = {}
        for row in states:
            for column in states:
                mixes = not self._symmetric or row.symmetry == column.symmetry
                if mixes and (row.l - column.l) % 2 == 0:
                    text = str(row) if row == column else f"{row}-{column}"
                    symmetry = row.symmetry * self._symmetric
                    names[text] = Name(two_j, bool(row.l % 2), symmetry, (row, column))
        for odd_l in False, True:
            for symmetry in (0, 1, -1) if self._symmetric else (0,):
                if text := self.by_parity(two_j, odd_l, symmetry):
                    names[text] = Name(two_j, odd_l, symmetry, None)
        return names

    def _refuse(self, wave: object, two_j: int | None) -> NoReturn:
        first = int(self._half_integer)
        own = two_j is not None and two_j % 2 == first and two_j <= 2 * MAX_J + first
        listed = [two_j] if two_j is not None and own else [first, first + 2]
        lowest = (str(state) for j in range(first, first + 6, 2) for state in states_of(j))
        raise ValueError(
            f"wave={reprlib.repr(wave)} is not a wave of this system, whose waves are "
            f"{', '.join(lowest)} and so on up to J = {f'{2 * MAX_J + 1}/2' if first else MAX_J}. "
            f"All the names {'at that J' if own else 'at the lowest two J'} are "
            f"{', '.join(text for j in listed for text in self._of(j))}"
        )

    def read(self, wave: object) -> Name:
        """What the name says. An impossible one gets the list of those that are possible."""
        if not isinstance(wave, str):
            example = "S1/2" if self._half_integer else "1S0"
            raise TypeError(f'wave must be a name such as "{example}", not {reprlib.repr(wave)}')
        text = "".join(wave[:40].replace("\N{MINUS SIGN}", "-").split())
        text = text.upper().replace("ODD", "odd")
        found = re.match(r"(?:[0-9]?[A-Z])?([0-9]{1,3})(/2)?", text)
        two_j = int(found[1]) * (1 if found[2] else 2) if found else None
        if two_j is None or two_j % 2 != self._half_integer or two_j > 2 * MAX_J + 1:
            self._refuse(wave, two_j)
        return self._of(two_j).get(text) or self._refuse(wave, two_j)

    def of_term(self, term: Separable) -> Name:
        """The wave in which a separable term acts, with its `entry`."""
        kind = type(term).__name__
        if term.wave is None and not (self._half_integer and not term.l):
            example = "P3/2" if self._half_integer else "1S0"
            raise ValueError(f'with spin a {kind} needs its wave, as in wave="{example}", and no l')
        name = self.read(term.wave or "S1/2")
        if not (name.entry or len(name.states) == 1):
            raise ValueError(f'the wave of a {kind} must name a state, as "3S1" does')
        return name._replace(entry=name.entry or (name.states[0], name.states[0]))
