"""Poles, and what a search for them gives."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, overload

from .._estimate import format_with_error

Kind = Literal["bound", "virtual", "resonance", "tachyon", "complex"]
Rectangle = tuple[tuple[float, float], tuple[float, float]]


@dataclass(frozen=True, repr=False)
class Pole:
    """A pole of the partial wave f_l.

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
        only a model with negative-norm states allows.
    residue, residue_error
        The residue of f_l as a function of √t, and its absolute error. Both are NaN where f_l is
        not analytic around the pole.
    converged
        Whether `sqrt_t` meets the tolerance.
    residue_reason
        Why the residue is NaN, as for a state so deeply bound that |p| > β; otherwise empty.
    """

    __module__ = "secondsheet"

    sqrt_t: complex
    error: float
    sheet: int
    l: int
    kind: Kind
    residue: complex
    residue_error: float
    converged: bool
    residue_reason: str = ""

    @property
    def mass(self) -> complex:
        """M - iΓ/2 in units of m. `Model.total_mass` gives it in the user's units."""
        return -2j * self.sqrt_t + 0.0

    def __repr__(self) -> str:
        position = format_with_error(self.sqrt_t, self.error)
        return f"Pole({self.kind}, sheet={self.sheet}, l={self.l}, sqrt_t={position})"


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
    """

    __module__ = "secondsheet"

    sheet: int
    kappa: Rectangle
    reason: str

    def __str__(self) -> str:
        (left, right), (low, high) = self.kappa
        return (
            f"sheet {self.sheet}, sqrt(1+t) in [{left:.6g}, {right:.6g}] + "
            f"i[{low:.3g}, {high:.3g}]: {self.reason}"
        )


@dataclass(frozen=True, repr=False)
class Poles(Sequence[Pole]):
    """The poles in a window, by sheet and then by mass. It is a sequence of `Pole`.

    Attributes
    ----------
    window
        The ranges of Re √t and Im √t that were asked for.
    expected
        How many poles the argument principle counts there.
    complete
        Whether every pole in the window is listed, apart from any in the `excluded` parts.
    excluded
        The parts of the window that lie on a cut or out of reach.
    """

    __module__ = "secondsheet"

    _found: tuple[Pole, ...]
    window: Rectangle
    expected: int
    complete: bool
    excluded: tuple[Exclusion, ...]

    @overload
    def __getitem__(self, index: int) -> Pole: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[Pole]: ...
    def __getitem__(self, index: int | slice) -> Pole | Sequence[Pole]:
        return self._found[index]

    def __len__(self) -> int:
        return len(self._found)

    def __repr__(self) -> str:
        verdict = "complete" if self.complete else f"incomplete, {self.expected} expected"
        listed = "".join(f"\n  {pole!r}" for pole in self._found)
        return f"Poles({len(self)} found, {verdict}, {len(self.excluded)} parts excluded){listed}"
