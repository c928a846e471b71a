"""Three identical scalars."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, Self

from ... import _core
from ..._base.arguments import positive_number
from .. import interaction
from ..kernels import Term
from ..scalars import Model
from ..separable import Separable
from .faddeev import FaddeevEquation

_KINDS = "Exchange, Gaussian or Kernel"


class ThreeScalars(FaddeevEquation):
    """Three identical scalars of mass m, with the same ladder in each pair and no angular momentum.

    The total mass is M = -2i√t in units of m, so three particles at rest have `sqrt_t = 1.5j`.
    The default `rtol` is 1e-3.

    Parameters
    ----------
    exchanges
        The terms of the kernel, as for a `Model`: each an `Exchange` of a scalar, a `Gaussian` or a
        `Kernel`.
    particle_mass, units
        The mass m in the user's units, and their name.

    Examples
    --------
    >>> print(f"{ThreeScalars(exchanges=[Gaussian(width=1)]).inverse_eigenvalues(1j)[0]:.2f}")
    2.52
    """

    __module__ = "secondsheet"
    _ROUGH_DEGREE = 12
    _PARAMETERS = interaction.PARAMETERS
    _PARAMETER_NAMES = "beta, cutoff and width, or with several exchanges those and c with _N"

    exchanges: tuple[Term, ...]
    """The terms of the kernel, in units of m."""
    pair: Model
    """The equation of two of them."""

    def __init__(
        self,
        exchanges: Sequence[Term],
        *,
        particle_mass: float | None = None,
        units: str | None = None,
    ) -> None:
        listed = interaction.listed_terms(exchanges, _KINDS)
        for term in listed:
            if isinstance(term, Separable) or term.crossed or term.coupling != "scalar":
                raise ValueError(
                    "exchanges must depend on the exchanged momentum alone for three scalars; use "
                    'an Exchange with coupling="scalar" that is not crossed, a Gaussian or a Kernel'
                )
        if units is not None and particle_mass is None:
            raise ValueError("units needs particle_mass, the mass of one scalar in those units")
        state = vars(self)
        state["_given"] = {"exchanges": listed}
        if particle_mass is not None:
            self._given["particle_mass"] = positive_number("particle_mass", particle_mass)
        self._name_units(units)
        state["pair"] = Model(exchanges=listed, masses=(self.unit,) * 2, units=units)
        state["exchanges"] = self.pair.exchanges

    @property
    def c(self) -> float | None:
        """The overall factor of the kernel, as for a `Model`. There is a pole where 1/λ = c."""
        return self.pair.c

    @property
    def unit(self) -> float:
        """The particles' mass m, in the user's units."""
        return float(self._given.get("particle_mass", 1))

    @property
    def _range(self) -> float:
        return min(max(self.pair._landmarks.range, 0.1), 1.0)

    def _parts(self) -> tuple[_core.three_body.Numbers, Any, Sequence[_core.solve.Solvable]]:
        terms = [
            (kernel, weight * (term.c if len(self.exchanges) > 1 else 1))
            for term in interaction.active(self.exchanges)
            for kernel, weight in term._core_terms()
        ]
        numbers = _core.three_body.Numbers(0, 0, 1, _core.three_body.Flavours([1], [1], [0]))
        return numbers, _core.three_body.three_scalars(terms), [self.pair._core_model]

    def _value_of(self, name: str) -> float:
        return self.pair._value_of(name)

    def _varied(self, changes: Mapping[str, float]) -> Self:
        return self.replace(
            exchanges=interaction.varied(self._given["exchanges"], changes, self.unit)
        )

    def replace(self, **changes: Any) -> Self:
        """A copy with some of the constructor's arguments changed, or `beta` or `c`.

        Parameters
        ----------
        changes
            The new values, by name.

        Returns
        -------
        A new model.

        Examples
        --------
        >>> ThreeScalars([Exchange(beta=0.5)]).replace(c=1)
        ThreeScalars(exchanges=[Exchange(beta=0.5, c=1.0)])
        """
        terms = interaction.listed_terms(changes.pop("exchanges", self._given["exchanges"]), _KINDS)
        terms = interaction.replaced(terms, changes, changes.get("particle_mass") or self.unit)
        return type(self)(**(self._given | changes | {"exchanges": terms}))

    def _table(self) -> dict[str, Any]:
        return {
            "system": "three-scalars",
            "particle_mass": self._given.get("particle_mass"),
            "exchanges": [term._table() for term in self._given["exchanges"]],
        }

    def _key(self) -> tuple[Any, ...]:
        return "three scalars", self.exchanges, self.unit

    def __repr__(self) -> str:
        given = self._given | {"exchanges": list(self._given["exchanges"])}
        return f"ThreeScalars({', '.join(f'{name}={own!r}' for name, own in given.items())})"
