"""Poles, and what a search for them gives."""

import itertools
import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, overload

import numpy as np

from .._base.error_text import format_with_error
from .._base.estimate import CONTINUED, Estimate
from .._base.tables import Absent, Row, Tabular, labelled

Kind = Literal["bound", "virtual", "resonance", "tachyon", "complex", "embedded"]
Rectangle = tuple[tuple[float, float], tuple[float, float]]


def signed(sign: int | None) -> str:
    """+1, -1, 0, or nothing."""
    return "" if sign is None else f"{sign:+d}" if sign else "0"


def percentage(share: float) -> str:
    """A share, which shows as 100% only if it is all."""
    return f"{math.floor(1000 * share) / 10:g}%"


def rectangle_text(rectangle: Rectangle) -> str:
    """The ranges of the real and the imaginary part."""
    (left, right), (low, high) = rectangle
    return f"[{left:.4g}, {right:.4g}] + i[{low:.4g}, {high:.4g}]"


def blank_row(units: str, named: bool) -> dict[str, Any]:
    """The columns of a table of poles, whose waves may be `named` or have an l."""
    ending = f" [{units}]" * bool(units)
    return dict.fromkeys(["kind", "sheet", "wave" if named else "l"]) | {
        "sqrt_t": Absent(is_complex=True),
        f"mass{ending}": Absent(),
        f"width{ending}": Absent(),
    }


@dataclass(frozen=True, repr=False)
class Pole(Tabular):
    """A state: a pole of the partial wave f_l, or of the off-shell amplitude alone.

    Attributes
    ----------
    sqrt_t
        Its position, in the upper right quadrant. It has a mirror image at t*.
    error
        The absolute error of `sqrt_t`.
    sheet, l
        The Riemann sheet and the partial wave.
    kind
        "bound" or "tachyon" at real t on the first sheet, "virtual" at real t on the second, and
        "resonance" elsewhere on the second. "complex" is off the axes of the first sheet, which
        only a model with negative-norm states allows. "embedded" is a state of time parity -1
        above threshold, which cannot decay into the two particles.
    residue, residue_error
        The residue of f_l as a function of √t, and its absolute error. Both are NaN where f_l is
        not analytic around the pole.
    converged
        Whether `sqrt_t` meets the tolerance.
    residue_reason
        Why the residue is NaN, as for a state so deeply bound that |p| > β; otherwise empty.
    time_parity
        +1 or -1 for a state that is even or odd in the relative time, and None where the
        particles differ. An odd state does not show in f_l, so its residue is 0. With spin it is
        -1 in a wave that has only such states, and else None.
    norm_sign
        +1 or -1 for a bound or embedded state; one of negative norm is no physical particle. It
        is 0 for a complex pole, and None for the other kinds, which cannot be normalised. Coupled
        channels, mesons and three bosons have None for a bound state too.
    wave
        For particles with spin, the name of the wave. `l` is then that of its first state. For a
        meson it is J^PC, and `l` is J.
    continued
        Whether it lies past the poles of a meson's quarks, and was found by rational fits.
    """

    __module__ = "secondsheet"

    sqrt_t: complex
    error: float
    sheet: Any
    l: int
    kind: Kind
    residue: Any
    residue_error: Any
    converged: bool
    residue_reason: str = ""
    time_parity: int | None = None
    norm_sign: int | None = None
    wave: str | None = None
    continued: bool = field(default=False, kw_only=True)
    _unit: float | None = field(default=None, compare=False, kw_only=True)
    """The m of its own model in the user's units, if it was followed there from another."""
    _threshold: float = field(default=1.0, compare=False, kw_only=True)
    """Im √t at the lowest threshold of its system."""

    @property
    def mass(self) -> complex:
        """M - iΓ/2 in units of m. `Model.total_mass` gives it in the user's units."""
        return -2j * self.sqrt_t + 0.0

    def _row(self, unit: float = 1.0, units: str = "m") -> dict[str, Any]:
        def own(value: complex, error: float) -> Estimate:
            missed = "" if self.converged else "it missed rtol"
            return Estimate(value, error, self.converged, CONTINUED if self.continued else missed)

        unit = unit if units == "m" else self._unit or unit
        mass, error = self.mass * unit, 2 * self.error * unit
        tachyonic = self.sqrt_t.imag == 0
        cells = (
            self.kind,
            "".join(map(str, self.sheet)) if isinstance(self.sheet, tuple) else self.sheet,
            self.wave or self.l,
            own(self.sqrt_t, self.error),
            own(-mass if tachyonic else mass.real, error),
            Absent() if tachyonic else own(abs(2 * mass.imag), 2 * error * bool(mass.imag)),
        )
        return dict(zip(blank_row(units, bool(self.wave)), cells, strict=True))

    def _rows(self) -> list[Row]:
        return [self._row()]

    def __repr__(self) -> str:
        position = format_with_error(self.sqrt_t, self.error)
        signs = {"time_parity": self.time_parity, "norm_sign": self.norm_sign}
        shown = "".join(
            f", {name}={signed(sign)}" for name, sign in signs.items() if sign is not None
        )
        shown += f", {CONTINUED}" * self.continued
        label = f"wave={self.wave}" if self.wave else f"l={self.l}"
        return f"Pole({self.kind}, sheet={self.sheet}, {label}, sqrt_t={position}{shown})"


@dataclass(frozen=True, repr=False, eq=False)
class ChannelPole(Pole):
    """A pole of coupled channels. Its `sheet` is a tuple, and its `residue` a matrix.

    Attributes
    ----------
    masses
        Those of the channels, in units of m.
    """

    __module__ = "secondsheet"

    masses: tuple[tuple[float, float], ...] = field(kw_only=True)

    def _estimate(self, value: Any, error: Any) -> Estimate:
        known = np.isfinite(error)
        reason = np.where(
            known, "" if self.converged else "the pole missed rtol", self.residue_reason
        )
        return Estimate(value, error, known & self.converged, reason)

    @property
    def couplings(self) -> Estimate:
        """The g_a in f_ab ≈ g_a g_b/(M² - s), in units of m.

        The largest has Re g > 0, or Im g > 0 if it is imaginary.
        """
        products, errors = 8 * self.sqrt_t * self.residue, 8 * abs(self.sqrt_t) * self.residue_error
        sizes, doubts = (np.nan_to_num(np.abs(np.diagonal(own))) for own in (products, errors))
        # Of those that are equal within their errors, as by a symmetry, the first counts.
        largest = int(np.argmax(sizes >= np.max(sizes - np.minimum(2 * doubts, 0.1 * sizes))))
        with np.errstate(all="ignore"):
            root = np.sqrt(products[largest, largest] + 0j)
            if root.real <= errors[largest, largest] / abs(root) and root.imag < 0:
                root = -root
            value = products[largest] / root
            relative = errors[largest, largest] / (2 * abs(root) ** 2)
            return self._estimate(value, errors[largest] / abs(root) + relative * np.abs(value))

    @property
    def partial_widths(self) -> Estimate:
        """Γ_a = |g_a|² k_a/(8πM²) in units of m, with k_a at the real M, and 0 if that is closed.

        They add up to the width only for a narrow resonance that is far from every threshold.
        """
        squared, g = self.mass.real**2, self.couplings
        sums, differences = np.sum(self.masses, axis=1), np.diff(self.masses)[:, 0]
        opened = np.sqrt(np.maximum(squared - sums**2, 0) * np.abs(squared - differences**2))
        factor = opened / (16 * np.pi * (squared**1.5 or 1))
        size = np.where(opened > 0, np.abs(g.value), 0)
        return self._estimate(
            factor * size**2, 2 * factor * size * np.where(opened > 0, g.error, 0)
        )

    def _key(self) -> tuple[Any, ...]:
        return self.sqrt_t, self.error, self.sheet, self.l, self.masses

    def __eq__(self, other: object) -> bool:
        return isinstance(other, ChannelPole) and self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())


@dataclass(frozen=True)
class Exclusion:
    """A part of the window that was not searched.

    Attributes
    ----------
    sheet
        The Riemann sheet.
    kappa
        The ranges of the real and imaginary parts of √(1 + t), the principal root.
    reason
        Why not.
    sqrt_t
        The ranges of the real and imaginary parts of √t, round all of this part that lies in
        the window. The part itself has curved edges there.
    """

    __module__ = "secondsheet"

    sheet: Any
    kappa: Rectangle
    reason: str
    sqrt_t: Rectangle | None = None

    def __str__(self) -> str:
        name, ranges = ("sqrt_t", self.sqrt_t) if self.sqrt_t else ("sqrt(1+t)", self.kappa)
        return f"sheet {self.sheet}, {name} within {rectangle_text(ranges)}: {self.reason}"


@dataclass(frozen=True, repr=False)
class Poles(Sequence[Pole], Tabular):
    """The poles in a window, by sheet and then by mass. It is a sequence of `Pole`.

    Attributes
    ----------
    window
        The ranges of Re √t and Im √t that were asked for.
    expected
        How many poles the argument principle counts there.
    complete
        Whether every pole in the part that was searched is listed. Read it with `searched`.
    excluded
        The parts of the window that were left out, each with the reason.
    searched
        The share of the window's area that was searched, as a mean over the sheets asked for.
    """

    __module__ = "secondsheet"

    _found: tuple[Pole, ...]
    window: Rectangle
    expected: int
    complete: bool
    excluded: tuple[Exclusion, ...]
    searched: float | None = None
    _named: bool = field(default=False, compare=False, kw_only=True)
    """Whether the wave has a name."""

    @overload
    def __getitem__(self, index: int) -> Pole: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[Pole]: ...
    def __getitem__(self, index: int | slice) -> Pole | Sequence[Pole]:
        return self._found[index]

    def __len__(self) -> int:
        return len(self._found)

    def _rows(self, unit: float = 1.0, units: str = "m") -> list[Row]:
        return [pole._row(unit, units) for pole in self._found]

    def _blank_row(self, units: str = "m") -> Row:
        return blank_row(units, self._named)

    def _caption(self) -> str:
        verdict = "complete" if self.complete else f"incomplete, {self.expected} expected"
        if self.searched is not None:
            verdict += f", {percentage(self.searched)} of the window searched"
        return f"{len(self)} found, {verdict}, {len(self.excluded)} parts excluded"

    def __repr__(self) -> str:
        return f"Poles({self._caption()})" + "".join(f"\n  {pole!r}" for pole in self._found)


class Trajectory(list[Pole | None], Tabular):
    """A list with one pole for each value of a parameter. An entry is None where it was lost."""

    __module__ = "secondsheet"

    _places: list[tuple[Pole | None, Row]]
    """Each entry with its label, which so stays with it however the list is rearranged."""
    _named = False

    def __init__(self, poles: Sequence[Pole | None], name: str, values: Sequence[float]) -> None:
        super().__init__(poles)
        self._places = list(zip(self, ({name: value} for value in values), strict=False))

    def __setstate__(self, state: dict[str, Any]) -> None:
        if "_labels" in state:  # Release 0.4.0 kept them by position.
            state = {"_places": list(zip(self, state["_labels"], strict=False))}
        vars(self).update(state)

    def __getitem__(self, index: Any) -> Any:
        if not isinstance(index, slice):
            return super().__getitem__(index)
        part = Trajectory(super().__getitem__(index), "", [])
        unmoved = len(self) == len(self._places) and all(
            own is place[0] for own, place in zip(self, self._places, strict=True)
        )
        vars(part).update(vars(self), _places=self._places[index] if unmoved else self._places)
        return part

    def _rows(self, unit: float = 1.0, units: str = "m") -> list[Row]:
        labels = defaultdict[int, list[Row]](list)
        for pole, label in self._places:
            labels[id(pole)].append(label)
        turns = {key: itertools.cycle(own) for key, own in labels.items()}
        unknown = dict.fromkeys(self._places[0][1]) if self._places else {}
        named = self._named or any(pole and pole.wave for pole in self)
        lost = blank_row(units, named) | {"kind": "lost"}
        return [
            labelled(
                next(turns[id(pole)]) if id(pole) in turns else unknown,
                pole._row(unit, units) if pole else lost,
            )
            for pole in self
        ]

    def _blank_row(self, units: str = "m") -> Row:
        return blank_row(units, self._named)
