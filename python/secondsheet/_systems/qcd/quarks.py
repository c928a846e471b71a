"""The quark's propagator S = 1/(i p̸ A + B), from its equation or as a sum of poles."""

from __future__ import annotations

import cmath
from abc import ABC, abstractmethod
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NoReturn, Unpack

import numpy as np
from numpy.typing import ArrayLike

from ... import _core
from ..._base.arguments import (
    ComplexArray,
    RealArray,
    complex_array,
    integer,
    real_number,
    tolerance,
)
from ..._base.estimate import Estimate
from ..._equation.evaluate import checked, judged, solve_rows
from ..._equation.options import Options, Settings, settle
from ..._pade.pole_sum import fit_pole_sum
from ..propagator import MAX_PROPAGATOR_POLES, Propagator
from .gluons import Gluon, checked_interaction
from .photon import PhotonVertex
from .sized import at_virtualities, settle_current, settle_plain, virtuality

MAX_MASS = 10.0
MAX_P_SQUARED = 1e8


def _estimate(found: tuple[ComplexArray, RealArray], where: Any, rtol: float) -> Estimate:
    values, errors = (array[where] for array in found)
    return checked(judged(values, errors, rtol, Estimate(values, errors)), rtol)


class AnyQuark(ABC):
    """What every quark has."""

    interaction: Gluon

    _original: Quark | None = None
    """The quark that it was fitted to, if that is known."""

    @property
    def _misfit(self) -> float:
        """How far it is from the quark that it stands for."""
        return 0.0

    @property
    @abstractmethod
    def _core(self) -> _core.quarks.Quark: ...

    @abstractmethod
    def _table(self) -> dict[str, Any]:
        """Its keys in a model file."""

    @abstractmethod
    def _with(self, interaction: Gluon, mass: float | None) -> AnyQuark:
        """A copy with another interaction, and another mass if that is given."""

    def _table_beside(self, usual: Gluon) -> dict[str, Any]:
        """With the keys of its interaction, if that is not the usual one."""
        return self._table() | ({} if self.interaction == usual else self.interaction._table())

    def _dressings(self, p_squared: ArrayLike, settings: Settings) -> Estimate:
        """A, B and M along a last axis, with no warning."""
        points = complex_array("p_squared", p_squared, MAX_P_SQUARED)
        core = _core.quarks.Dressings(self._core)
        found = solve_rows(core, "p_squared", points, 3, settings)
        value = found.value if np.iscomplexobj(p_squared) else found.value.real
        return judged(value, found.error, settings.rtol, found)

    def _dressing(self, which: int, p_squared: ArrayLike, options: Options) -> Estimate:
        settings = settle_plain(options)
        return checked(self._dressings(p_squared, settings)[..., which], settings.rtol)

    def A(self, p_squared: ArrayLike, **options: Unpack[Options]) -> Estimate:
        """The renormalised A at Euclidean squared momenta in GeV², which may be complex.

        An interaction with singularities reaches only the inside of the parabola through the
        quark's first pole.

        Parameters
        ----------
        p_squared
            The Euclidean squared momentum.
        options
            `rtol`, and the other common `Options`.

        Returns
        -------
        An `Estimate`, in the shape of the arguments.

        Examples
        --------
        >>> quark = qcd.Quark(qcd.Gaussian(), mass=0.005)
        >>> print(f"{quark.A(0):.4f}")
        1.2984
        """
        return self._dressing(0, p_squared, options)

    def B(self, p_squared: ArrayLike, **options: Unpack[Options]) -> Estimate:
        """The renormalised B in GeV, as for `A`.

        Parameters
        ----------
        p_squared
            The Euclidean squared momentum.
        options
            `rtol`, and the other common `Options`.

        Returns
        -------
        An `Estimate`, in the shape of the arguments.

        Examples
        --------
        >>> quark = qcd.Quark(qcd.Gaussian(), mass=0.005)
        >>> print(f"{quark.B(0):.4f}")
        0.5357
        """
        return self._dressing(1, p_squared, options)

    def mass_function(self, p_squared: ArrayLike, **options: Unpack[Options]) -> Estimate:
        """M = B/A in GeV, as for `A`.

        Parameters
        ----------
        p_squared
            The Euclidean squared momentum.
        options
            `rtol`, and the other common `Options`.

        Returns
        -------
        An `Estimate`, in the shape of the arguments.

        Examples
        --------
        >>> quark = qcd.Quark(qcd.Gaussian(), mass=0.005)
        >>> print(f"{quark.mass_function(0):.4f}")
        0.4126
        """
        return self._dressing(2, p_squared, options)

    def _poles(self, count: int, columns: Any, options: Options) -> Estimate:
        rtol = settle_plain(options).rtol
        if "rtol" not in options and not self.interaction._core.entire:
            rtol = 1e-3
        count = integer("count", count, 1, MAX_PROPAGATOR_POLES)
        where = np.arange(3 * count).reshape(count, 3)[:, columns]
        return _estimate(self._core.poles(count, rtol), where, rtol)

    def poles(self, count: int = 1, **options: Unpack[Options]) -> Estimate:
        """The squared masses m² of the poles 1/(p² + m²), by increasing Re m.

        Of a conjugate pair, the one with Im m² > 0 is given. An interaction with singularities
        hides all but the first, and that is reached only by a short extrapolation. `rtol` is then
        1e-3 by default, and about 1e-5 at best.

        Parameters
        ----------
        count
            How many.
        options
            `rtol`, and the other common `Options`.

        Returns
        -------
        An `Estimate`, with a last axis of length `count`.

        Examples
        --------
        >>> quark = qcd.Quark(qcd.Gaussian(), mass=0.005)
        >>> print(f"{quark.poles()[0]:.4f}")
        0.2585+0.1958j
        """
        return self._poles(count, 0, options)

    def residues(self, count: int = 1, **options: Unpack[Options]) -> Estimate:
        """For each of the `poles`, the residues of σ_v and σ_s in S = -i p̸ σ_v + σ_s.

        Parameters
        ----------
        count
            How many.
        options
            `rtol`, and the other common `Options`.

        Returns
        -------
        An `Estimate`, as [pole][function].

        Examples
        --------
        >>> quark = qcd.Quark(qcd.Gaussian(), mass=0.005)
        >>> quark.residues().shape
        (1, 2)
        """
        return self._poles(count, slice(1, 3), options)

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name != "_core"}


@dataclass(frozen=True)
class Quark(AnyQuark):
    """The solution of the quark's Dyson-Schwinger equation that breaks chiral symmetry.

    Parameters
    ----------
    interaction
        The gluon.
    mass
        In GeV, up to 10: M at the interaction's renormalisation point, or m₀ if it has none.
        0 is the chiral limit.

    Raises
    ------
    ValueError
        If there is no such solution, as in the chiral limit of a weak interaction.

    Examples
    --------
    >>> from secondsheet import qcd
    >>> quark = qcd.Quark(qcd.Gaussian(width=0.5, strength=16), mass=0.005)
    >>> print(f"{quark.mass_function(0.0):.6f} {quark.poles()[0]:.6f}")
    0.412581 0.258453+0.195785j
    """

    __module__ = "secondsheet.qcd"

    interaction: Gluon
    mass: float

    def __post_init__(self) -> None:
        checked_interaction(self.interaction)
        object.__setattr__(self, "mass", real_number("mass", self.mass, 0, MAX_MASS))
        _ = self._core  # It refuses a quark that does not exist.

    @cached_property
    def _core(self) -> _core.quarks.DressedQuark:
        return _core.quarks.dressed_quark(self.interaction._core, self.mass)

    def _table(self) -> dict[str, Any]:
        return {"mass": self.mass}

    def _with(self, interaction: Gluon, mass: float | None) -> Quark:
        return Quark(interaction, self.mass if mass is None else mass)

    def _constant(self, solve: Any, which: int, options: Options) -> Estimate:
        rtol = settle_plain(options).rtol
        values, errors = solve(rtol)
        return _estimate((values.real, errors), which, rtol)

    def z2(self, **options: Unpack[Options]) -> Estimate:
        """The wave function's renormalisation Z₂, which is 1 if nothing is renormalised.

        Parameters
        ----------
        options
            `rtol`, and the other common `Options`.

        Returns
        -------
        A single `Estimate`.

        Examples
        --------
        >>> quark = qcd.Quark(qcd.Gaussian(), mass=0.005)
        >>> print(f"{quark.z2():.4f}")
        1.0000
        """
        return self._constant(self._core.constants, 0, options)

    def bare_mass(self, **options: Unpack[Options]) -> Estimate:
        """The m₀ in the equation, in GeV.

        Parameters
        ----------
        options
            `rtol`, and the other common `Options`.

        Returns
        -------
        A single `Estimate`.

        Examples
        --------
        >>> quark = qcd.Quark(qcd.Gaussian(), mass=0.005)
        >>> print(f"{quark.bare_mass():.4f}")
        0.0050
        """
        return self._constant(self._core.constants, 1, options)

    def current_mass(self, **options: Unpack[Options]) -> Estimate:
        """The renormalised mass m₀/Z_m in GeV, with Z_m = dm₀/dM of the chiral quark.

        With the `condensate` it obeys the relation of Gell-Mann, Oakes and Renner. The `mass` does
        not if it is very small, since M also has a part that stays in the chiral limit.

        Parameters
        ----------
        options
            `rtol`, and the other common `Options`.

        Returns
        -------
        A single `Estimate`.

        Examples
        --------
        >>> print(f"{qcd.Quark(qcd.MarisTandy(), mass=0.0001).current_mass(rtol=1e-3):.5f}")
        0.00005
        """
        rtol = settle_plain(options).rtol
        values, errors = self._core.constants(0.5 * rtol)
        found = Estimate(values[1].real, errors[1])
        if self.mass and self.interaction._core.is_renormalised():
            values, errors = Quark(self.interaction, 0)._core.condensate(0.5 * rtol)
            found = found / Estimate(values[1].real, errors[1])
        return checked(judged(found.value, found.error, rtol, found), rtol)

    def condensate(self, **options: Unpack[Options]) -> Estimate:
        """-⟨q̄q⟩ of one flavour in the chiral limit, in GeV³ and at the renormalisation point.

        Parameters
        ----------
        options
            `rtol`, and the other common `Options`.

        Returns
        -------
        A single `Estimate`.

        Examples
        --------
        >>> print(f"{qcd.Quark(qcd.Gaussian(), mass=0).condensate() ** (1 / 3):.3f}")
        0.251
        """
        if self.mass:
            raise ValueError(
                "the condensate diverges for a quark with a mass; ask Quark(interaction, mass=0)"
            )
        return self._constant(self._core.condensate, 0, options)

    def photon_vertex(self, q2: ArrayLike, **options: Unpack[Options]) -> PhotonVertex:
        """Its dressed vertex with a photon, for Q² above minus the squared threshold of two quarks.

        Parameters
        ----------
        q2
            The photon's Q² in GeV², which is positive if it is spacelike.
        options
            `rtol`, which is 1e-6 by default, `threads` and `on_error`.

        Returns
        -------
        A `PhotonVertex`, which solves when it is asked for values.

        Examples
        --------
        >>> vertex = qcd.Quark(qcd.Gaussian(), mass=0.005).photon_vertex([-0.3, 1.0], rtol=1e-3)
        >>> vertex.transverse(0.2).shape
        (2, 8)
        """
        return PhotonVertex(self, virtuality("q2", q2), settle_current(options))

    def polarisation(self, q2: ArrayLike, **options: Unpack[Options]) -> Estimate:
        """The vacuum polarisation Π(Q²) - Π(0) of this flavour, for a unit charge and without e².

        At large Q² it grows as ln Q²/(4π²). At timelike Q² it has the vector mesons' poles.

        Parameters
        ----------
        q2
            The photon's Q² in GeV², which is positive if it is spacelike.
        options
            `rtol`, which is 1e-6 by default, `threads` and `on_error`.

        Returns
        -------
        An `Estimate`, in the shape of `q2`.

        Examples
        --------
        >>> print(f"{qcd.Quark(qcd.Gaussian(), mass=0.005).polarisation(0.5, rtol=1e-4):.5f}")
        0.04636
        """
        settings, core = settle_current(options), _core.currents.Polarisation(self._core)
        found = at_virtualities(core, 1, settings, q2=virtuality("q2", q2))
        return checked(found[..., 0], settings.rtol)

    def fit(self, count: int = 6, *, rtol: float | None = None) -> PoleQuark:
        """The sum of up to `count` poles that follows this quark best. Its `error` says how well.

        A conjugate pair counts as two. The fit is to 1/(B + iAp), for Re p up to 10 GeV and Im p up
        to 0.8 of the first pole's. With `rtol`, it stops at the fewest poles that reach that.

        The fit still stands for this quark, so the errors of its mesons cover their distance from
        this quark's. `PoleQuark.detached` makes it a model of its own.

        Parameters
        ----------
        count
            How many.
        rtol
            The relative tolerance.

        Returns
        -------
        A `PoleQuark`.

        Examples
        --------
        >>> quark = qcd.Quark(qcd.Gaussian(), mass=0.005)
        >>> quark.fit(4).error < 0.1
        True
        """
        count = integer("count", count, 1, MAX_PROPAGATOR_POLES)
        rtol = None if rtol is None else tolerance(rtol)
        along = np.r_[np.linspace(0.02, 1.5, 30), np.geomspace(1.6, 10, 16)]
        line = along + 0.8j * self._core.reach()
        p = np.r_[along, line]
        a, b, _ = self._dressings(p**2, settle({"rtol": 1e-6})).value.T
        masses, residues, error = fit_pole_sum(
            1j * p, 1 / (b + 1j * a * p), count, rtol, signed=True
        )
        z2 = float(self.z2(rtol=1e-6))
        fitted = PoleQuark(self.interaction, masses**2, residues, residues * masses, z2=z2)
        vars(fitted).update(error=error, _original=self)
        return fitted


@dataclass(frozen=True, init=False)
class PoleQuark(AnyQuark):
    """A renormalised quark that is a sum of poles, S = Σ (-i p̸ vector + scalar)/(p² + pole).

    Parameters
    ----------
    interaction
        The gluon that binds it in a `Meson`.
    poles
        The squared masses in GeV². Each is positive, or one of a conjugate pair.
    vector, scalar
        The residues. `scalar` is `vector` times each mass by default.
    z2
        Its Z₂, for an interaction that is renormalised.

    Examples
    --------
    >>> from secondsheet import qcd
    >>> print(f"{qcd.PoleQuark(qcd.Gaussian(), poles=[0.25]).mass_function(1.0):.3f}")
    0.500
    """

    __module__ = "secondsheet.qcd"

    interaction: Gluon
    _squares: tuple[complex, ...]
    vector: tuple[complex, ...]
    scalar: tuple[complex, ...]
    _z2: float
    error: float = field(default=0.0, compare=False)
    """The largest relative deviation from the quark that it was fitted to; else 0."""

    def __init__(
        self,
        interaction: Gluon,
        poles: ArrayLike,
        vector: ArrayLike | None = None,
        scalar: ArrayLike | None = None,
        *,
        z2: float = 1.0,
    ) -> None:
        state = vars(self)
        state["interaction"], state["_z2"] = interaction, real_number("z2", z2, 0.1, 10)
        checked_interaction(self.interaction)
        first = self._part("vector", poles, vector)
        if not all(1e-2 <= cmath.sqrt(pole).real <= 1e3 for pole in first.poles):
            raise ValueError("poles must have masses whose real parts are from 0.01 to 1,000 GeV")
        if scalar is None:
            scalar = np.multiply(first.residues, np.sqrt(np.array(first.poles, complex)))
        state["_squares"], state["vector"] = first.poles, first.residues
        state["scalar"] = self._part("scalar", poles, scalar).residues

    @staticmethod
    def _part(name: str, poles: ArrayLike, residues: ArrayLike | None) -> Propagator:
        try:
            return Propagator(poles, residues)
        except (TypeError, ValueError) as error:
            raise type(error)(str(error).replace("residues", name, 1)) from None

    @cached_property
    def _core(self) -> _core.quarks.Quark:
        masses = map(cmath.sqrt, self._squares)
        rows = list(zip(masses, self.vector, self.scalar, strict=True))
        return _core.quarks.pole_quark(self.interaction._core, rows, self._z2)

    @property
    def _misfit(self) -> float:
        return self.error

    def detached(self) -> PoleQuark:
        """The same poles as a model of their own, whose mesons' errors leave out that of a fit.

        Returns
        -------
        A `PoleQuark` whose `error` is 0.

        Examples
        --------
        >>> qcd.Quark(qcd.Gaussian(), mass=0.005).fit(4).detached().error
        0.0
        """
        return self._with(self.interaction, None)

    def __getattr__(self, name: str) -> NoReturn:
        remedy = ", as no vertex of its ladder conserves the charge; use a Quark"
        photons = name in ("photon_vertex", "polarisation")
        raise AttributeError(f"a PoleQuark has no {name}" + remedy * photons)

    def _table(self) -> dict[str, Any]:
        lists = {"poles": self._squares, "vector": self.vector, "scalar": self.scalar}
        return {name: list(values) for name, values in lists.items()} | {"z2": self._z2}

    def _with(self, interaction: Gluon, mass: float | None) -> PoleQuark:
        if mass is not None:
            raise ValueError("a PoleQuark has no mass to change; make another from its poles")
        return PoleQuark(interaction, **self._table())

    def __repr__(self) -> str:
        shown = (f"{name}={value!r}" for name, value in self._table().items())
        return f"PoleQuark({self.interaction!r}, {', '.join(shown)})"
