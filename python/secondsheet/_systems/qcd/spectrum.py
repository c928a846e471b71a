"""A table of the states of many mesons."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

from ..._base.estimate import CONTINUED, Estimate
from ..._base.tables import Absent, Row, Table

_HIDDEN = {
    "u": "π ρ a₀ a₁ b₁ a₂ π₂ ρ₂",
    "s": "η_s φ f₀′ f₁′ h₁′ f₂′ η₂′ φ₂",
    "c": "η_c J/ψ χ_c0 χ_c1 h_c χ_c2 η_c2 ψ₂",
    "b": "η_b Υ χ_b0 χ_b1 h_b χ_b2 η_b2 Υ₂",
}
USUAL_WAVES = "0-+", "1--", "0++", "1++", "1+-", "2++", "2-+", "2--"
_OPEN = {"su": "K", "cu": "D", "cs": "D_s", "bu": "B", "bs": "B_s", "bc": "B_c"}
_ENDINGS = {"0-": "", "1-": "*", "0+": "₀*", "1+": "₁", "2+": "₂*", "2-": "₂"}


def _name(pair: tuple[str, str], jpc: str) -> str:
    """The usual one of such states, if the flavours are called u, s, c and b."""
    if pair[0] == pair[1]:
        return dict(zip(USUAL_WAVES, _HIDDEN.get(pair[0], "").split(), strict=False)).get(jpc, "")
    stem = _OPEN.get(pair[0] + pair[1]) or _OPEN.get(pair[1] + pair[0])
    return stem + _ENDINGS[jpc] if stem and jpc in _ENDINGS else ""


class Level(NamedTuple):
    """One state."""

    pair: tuple[str, str]
    jpc: str
    state: int
    mass: Estimate
    norm: int | None
    threshold: float

    @property
    def is_known(self) -> bool:
        return not math.isnan(self.mass.error)

    @property
    def is_continued(self) -> bool:
        return str(self.mass.reason).startswith(CONTINUED)

    def row(self) -> Row:
        mass, error = complex(self.mass), float(self.mass.error)
        reason = "" if self.is_continued else self.mass.reason
        cells = (mass.real, error), (mass.imag + 0.0, error * bool(mass.imag))
        real, imag = (
            Estimate(*own, self.mass.converged or not own[1], reason) if self.is_known else Absent()
            for own in cells
        )
        return {
            "name": _name(self.pair, self.jpc),
            "quarks": " ".join(self.pair),
            "JPC": self.jpc,
            "state": self.state,
            "mass [GeV]": real,
            "Im M [GeV]": imag,
            "norm": self.norm,
            "note": CONTINUED
            if self.is_continued
            else ""
            if self.is_known
            else str(reason).partition(": ")[2],
        }


class Spectrum(Table):
    """The result of `Flavours.spectrum`: a `Table` with a row for each state.

    `Im M` comes from the poles of the quarks, and is no half of a decay width. `norm` is that
    of `Meson.norm_sign`. The `note` says that a mass is continued, or why it is missing.

    Attributes
    ----------
    complete
        False if the work was interrupted.
    """

    __module__ = "secondsheet.qcd"

    def __init__(self, levels: Sequence[Level], complete: bool) -> None:
        super().__init__([level.row() for level in levels])
        self._levels, self.complete = tuple(levels), complete

    def plot(self, figure: Any = None) -> Any:
        """A level diagram, with a panel for each pair of flavours.

        Parameters
        ----------
        figure
            A matplotlib Figure to draw into; a new one by default.

        Returns
        -------
        The Figure.

        Examples
        --------
        >>> light = qcd.Flavours({"u": qcd.Quark(qcd.Gaussian(), 0.005)})
        >>> len(light.spectrum(waves=["0-+", "1--"], states=1).plot().axes)
        1
        """
        from ...plots._levels import draw_spectrum

        return draw_spectrum(self._levels, figure)
