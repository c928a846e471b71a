"""What a photon sees of a meson: its form factors, its radius and its distribution amplitude."""

from __future__ import annotations

import math
import reprlib
from abc import abstractmethod
from collections.abc import Callable, Sequence
from typing import Any, Unpack

import numpy as np
from numpy.typing import ArrayLike

from ... import _core
from ..._base.arguments import RealArray, broadcast_shape, complex_array, real_array, real_number
from ..._base.errors import InaccessibleError
from ..._base.estimate import Estimate
from ..._equation.evaluate import checked, judged, unless_lost
from ..._equation.options import Options, Settings
from ..._equation.units import scaled
from .equation import MesonEquation
from .quarks import Quark
from .sized import at_virtualities, settle_current, virtuality, with_verdict

ALPHA = 1 / 137.035999
PI_PLUS = (2 / 3, 1 / 3)
PI_ZERO = 1 / (3 * math.sqrt(2))
"""The mean squared charge of the quarks in (uū - dd̄)/√2."""
MAX_POWER = 10
_MAX_CHARGE, _MAX_ROUTING = 100.0, 2.0
_KINDS = {0: "a pseudoscalar", 1: "a vector"}


def checked_charges(charges: ArrayLike) -> list[float]:
    """Those of the quark and the antiquark."""
    own = real_array("charges", charges, -_MAX_CHARGE, _MAX_CHARGE)
    if own.shape != (2,):
        raise ValueError("charges must be those of the quark and the antiquark, as in (2/3, 1/3)")
    return [float(one) for one in own]


def checked_charge_squared(value: object) -> float:
    """That of the quarks which two photons meet."""
    return real_number("charge_squared", value, 0, _MAX_CHARGE**2)


def detour_of(routing: ArrayLike) -> _core.currents.Shift:
    """The argument `routing`."""
    own = complex_array("routing", routing, _MAX_ROUTING)
    if own.shape != (2,):
        raise ValueError("routing must be two numbers in GeV, as in (0.1, 0.05j)")
    return _core.currents.Shift(*own.tolist())


class Currents(MesonEquation):
    """The methods of a `Meson` that couple it to a current."""

    @abstractmethod
    def _constant(self, which: int, state: int, settings: Settings) -> Estimate:
        """M², the decay constant or the density."""

    @abstractmethod
    def norm_sign(self, state: int = 0, **options: Unpack[Options]) -> int | None:
        """That of a state."""

    def _require(self, spins: Sequence[int], what: str, diquarks: bool = False) -> None:
        """Refuse all but a pseudoscalar or a vector of these `spins`."""
        if self._PARITY < 0 and not diquarks:
            raise ValueError(f"{what} needs a Meson, as a Diquark has a colour")
        sign = "-" if self._PARITY > 0 else "+"
        allowed = [f"{j}{sign}{c}" for j in spins for c in ("+-"[j], "")]
        if self.jpc not in allowed:
            raise ValueError(
                f"{what} needs {' or '.join(_KINDS[j] for j in spins)}, whose jpc is one of "
                f'{", ".join(allowed)}, not "{self.jpc}"'
            )

    def _require_photons(self, what: str) -> None:
        if not all(isinstance(own, Quark) for own in (self.quark, self.antiquark)):
            raise ValueError(
                f"{what} needs quarks that solve their equation, or the photon's vertex does not "
                "conserve the charge; use a Quark in place of the PoleQuark"
            )

    def _squared_mass(self, state: int, settings: Settings) -> Estimate:
        return self._constant(0, state, settings.tighter(0.1))

    def _state_for_core(self, state: int, settings: Settings) -> _core.currents.State:
        squared = self._squared_mass(state, settings)
        if math.isnan(squared.error):
            raise InaccessibleError(str(squared.reason))
        if squared.value.real < -squared.error:
            raise InaccessibleError(f"state {state} of {self.jpc} is a tachyon")
        if state and self.norm_sign(state, threads=settings.threads or None) != 1:
            raise InaccessibleError(
                f"state {state} of {self.jpc} has a negative norm, and is no particle"
            )
        # This is the overlap with the matrix that leads its amplitude.
        leading = self._constant(2 - int(self.jpc[0]), state, settings.tighter(0.1))
        if leading.value.real <= leading.error:
            raise InaccessibleError(
                f"state {state} of {self.jpc} has an exotic C; give jpc with its C"
            )
        return _core.currents.State(self._meson, float(squared.value.real), float(squared.error))

    def _process(
        self, make: Callable[[], Any], count: int, settings: Settings, **squares: Any
    ) -> Estimate:
        """The values of one of the core's processes, along a last axis and with no warning."""
        return unless_lost(
            lambda: at_virtualities(make(), count, settings, **squares),
            (*broadcast_shape(**squares), count),
            settings,
        )

    def _usual_q2(self, charges: Any) -> tuple[float, RealArray, str]:
        """For a plot: where the quarks' poles enter at timelike Q², the points, and their label."""
        lowest = -((2 * min(own._core.reach() for own in (self.quark, self.antiquark))) ** 2)
        timelike, spacelike = np.linspace(0.8, 0, 25)[:-1], -2 * np.linspace(0, 1, 16) ** 1.5
        return lowest, lowest * np.r_[timelike, spacelike], "$Q^2$ [GeV²]"

    def _elastic(
        self, q2: ArrayLike, count: int, charges: Any, state: int, routing: Any, options: Options
    ) -> Estimate:
        self._require_photons("a form factor")
        settings, rest = settle_current(options), (checked_charges(charges), count > 1)
        detour = detour_of(routing)
        found = self._process(
            lambda: _core.currents.elastic(self._state_for_core(state, settings), *rest, detour),
            count,
            settings,
            q2=virtuality("q2", q2),
        )
        return checked(found if count > 1 else found[..., 0], settings.rtol)

    def form_factor(
        self,
        q2: ArrayLike,
        charges: ArrayLike = PI_PLUS,
        *,
        state: int = 0,
        routing: ArrayLike = (0, 0),
        **options: Unpack[Options],
    ) -> Estimate:
        """The elastic F(Q²) of a pseudoscalar, or G_E(Q²) of a vector. At Q² = 0 it is the charge.

        At timelike Q² < 0 it has the real poles of the vector mesons, and no cut of two pions.

        Parameters
        ----------
        q2
            The photon's Q² in GeV², which is positive if it is spacelike.
        charges
            Those of the quark and of the antiquark.
        state
            The number of the state, from 0.
        routing
            Two complex numbers in GeV, which are added to the third and fourth components of the
            loop's momentum. No result depends on them, which makes them a check.
        options
            `rtol`, which is 1e-6 by default, `threads` and `on_error`.

        Returns
        -------
        An `Estimate`, in the shape of `q2`.

        Raises
        ------
        InaccessibleError
            Where the quark's poles enter the integral. The message gives the limit.

        Examples
        --------
        >>> quark = qcd.Quark(qcd.Gaussian(), mass=0.005)
        >>> print(f"{qcd.Meson(quark, quark, '0-+').form_factor(0.5, rtol=1e-4):.4f}")
        0.5218
        """
        self._require((0, 1), "form_factor", diquarks=True)
        return self._elastic(q2, 1, charges, state, routing, options)

    def multipole_form_factors(
        self,
        q2: ArrayLike,
        charges: ArrayLike = PI_PLUS,
        *,
        state: int = 0,
        routing: ArrayLike = (0, 0),
        **options: Unpack[Options],
    ) -> Estimate:
        """G_E, G_M and G_Q of a vector.

        At Q² = 0 they are its charge, its magnetic moment in units of e/2M, and its quadrupole
        moment in units of e/M². A point particle of unit charge has 1, 2 and -1.

        Parameters
        ----------
        q2
            The photon's Q², in GeV².
        charges
            Those of the quark and of the antiquark.
        state
            The number of the state, from 0.
        routing
            As for `form_factor`.
        options
            `rtol`, which is 1e-6 by default, `threads` and `on_error`.

        Returns
        -------
        An `Estimate`, with a last axis of length 3.

        Examples
        --------
        >>> quark = qcd.Quark(qcd.Gaussian(), mass=0.005)
        >>> print(f"{qcd.Meson(quark, quark, '1--').multipole_form_factors(0, rtol=1e-2)[1]:.1f}")
        2.0
        """
        self._require((1,), "multipole_form_factors", diquarks=True)
        return self._elastic(q2, 3, charges, state, routing, options)

    def radius_squared(
        self, charges: ArrayLike = PI_PLUS, *, state: int = 0, **options: Unpack[Options]
    ) -> Estimate:
        """-6 F'(0) of the `form_factor`, in 1/GeV². It is not divided by the charge.

        Parameters
        ----------
        charges
            Those of the quark and of the antiquark.
        state
            The number of the state, from 0.
        options
            `rtol`, which is 1e-6 by default, `threads` and `on_error`.

        Returns
        -------
        A single `Estimate`. `in_fm(radius, power=2)` gives it in fm².

        Examples
        --------
        >>> quark = qcd.Quark(qcd.Gaussian(), mass=0.005)
        >>> pion = qcd.Meson(quark, quark, "0-+")
        >>> print(f"{pion.in_fm(pion.radius_squared(rtol=1e-4), power=2):.3f}")
        0.423
        """
        self._require((0, 1), "radius_squared", diquarks=True)
        self._require_photons("radius_squared")
        settings, rest = settle_current(options), (checked_charges(charges), detour_of((0, 0)))
        found = self._process(
            lambda: _core.currents.charge_radius(self._state_for_core(state, settings), *rest),
            1,
            settings,
        )
        return checked(found[0], settings.rtol)

    def _two_photons(
        self, charge_squared: float, state: int, routing: Any, settings: Settings, **squares: Any
    ) -> Estimate:
        self._require((0,), "a decay into two photons")
        self._require_photons("a decay into two photons")
        if self.quark != self.antiquark:
            raise ValueError("two photons need a quark and its own antiquark; give equal quarks")
        weight = checked_charge_squared(charge_squared)
        detour = detour_of(routing)
        found = self._process(
            lambda: _core.currents.two_photons(self._state_for_core(state, settings), detour),
            1,
            settings,
            **squares,
        )
        return scaled(found[..., 0], weight)

    def transition_form_factor(
        self,
        q1_squared: ArrayLike,
        q2_squared: ArrayLike = 0,
        *,
        charge_squared: float = PI_ZERO,
        state: int = 0,
        routing: ArrayLike = (0, 0),
        **options: Unpack[Options],
    ) -> Estimate:
        """F(Q₁², Q₂²) in 1/GeV, in the amplitude e² F ε^μνρσ of a pseudoscalar and two photons.

        For the π⁰, the chiral anomaly makes F(0, 0) = √2/(4π²f) in the chiral limit.

        Parameters
        ----------
        q1_squared, q2_squared
            The photons' Q², in GeV².
        charge_squared
            The squared charge of the quarks, summed with the amplitudes of their flavours. The
            default is the π⁰'s (4/9 - 1/9)/√2. Give 4/9 for the η_c.
        state
            The number of the state, from 0. Its phase makes its decay constant positive.
        routing
            As for `form_factor`.
        options
            `rtol`, which is 1e-6 by default, `threads` and `on_error`.

        Returns
        -------
        An `Estimate`, in the shape of the arguments.

        Examples
        --------
        >>> quark = qcd.Quark(qcd.Gaussian(), mass=0.005)
        >>> pion = qcd.Meson(quark, quark, "0-+")
        >>> print(f"{pion.transition_form_factor(0.5, 0.3, rtol=1e-4):.4f}")
        0.1008
        """
        settings, given = (
            settle_current(options),
            {"q1_squared": q1_squared, "q2_squared": q2_squared},
        )
        squares = {name: virtuality(name, own) for name, own in given.items()}
        found = self._two_photons(charge_squared, state, routing, settings, **squares)
        return checked(found, settings.rtol)

    def two_photon_width(
        self, *, charge_squared: float = PI_ZERO, state: int = 0, **options: Unpack[Options]
    ) -> Estimate:
        """π α² M³ F(0, 0)²/4 in GeV, at the model's own mass.

        Parameters
        ----------
        charge_squared
            As for `transition_form_factor`, and that of the π⁰ by default.
        state
            The number of the state, from 0.
        options
            `rtol`, which is 1e-6 by default, `threads` and `on_error`.

        Returns
        -------
        A single `Estimate`.

        Examples
        --------
        >>> quark = qcd.Quark(qcd.Gaussian(), mass=0.005)
        >>> print(f"{1e9 * qcd.Meson(quark, quark, '0-+').two_photon_width(rtol=1e-3):.2f} eV")
        7.76 eV
        """
        settings = settle_current(options)
        tighter = settings.tighter(0.4)
        found = self._two_photons(charge_squared, state, (0, 0), tighter)
        squared = self._squared_mass(state, tighter)
        return width(math.pi * ALPHA**2 / 4, found, squared, settings.rtol)

    def moments(self, powers: ArrayLike, *, state: int = 0, **options: Unpack[Options]) -> Estimate:
        """⟨(2x - 1)^m⟩ of a pseudoscalar's distribution amplitude, where the first quark carries x.

        They belong to the model's own scale, and are not evolved. The tolerance of an odd one is
        relative to the even one before it.

        Parameters
        ----------
        powers
            The m, from 0 to 10.
        state
            The number of the state, from 0.
        options
            `rtol`, which is 1e-6 by default, `threads` and `on_error`.

        Returns
        -------
        An `Estimate`, in the shape of `powers`.

        Raises
        ------
        ValueError
            If the interaction has a tail, with which the integrals diverge.

        Examples
        --------
        >>> quark = qcd.Quark(qcd.Gaussian(), mass=0.005)
        >>> print(f"{qcd.Meson(quark, quark, '0-+').moments(2, rtol=1e-4):.4f}")
        0.2454
        """
        self._require((0,), "moments", diquarks=True)
        settings, wanted = settle_current(options), real_array("powers", powers, 0, MAX_POWER)
        if (wanted % 1).any():
            raise ValueError(f"powers must be whole numbers, not {reprlib.repr(powers)}")
        if not self._meson.is_entire():
            raise ValueError(
                "moments diverge unless the interaction falls faster than any power, and a tail "
                "would need them renormalised; use a Gaussian interaction"
            )
        if not wanted.size:
            return Estimate(wanted, 0.0)
        distinct, back = np.unique(wanted.astype(int).ravel(), return_inverse=True)

        def solve(meson: Currents, own: Settings) -> Estimate:
            def found() -> Estimate:
                core = meson._state_for_core(state, own)
                return with_verdict(Estimate(*core.moments(distinct.tolist(), own.rtol)), own.rtol)

            return unless_lost(found, distinct.shape, own)

        found = self._with_misfit(solve, settings)
        found = judged(found.value, found.error, settings.rtol, found) if self._misfit else found
        return self._checked(found[back.reshape(wanted.shape)], settings)


def width(factor: Any, coupling: Estimate, momentum_squared: Estimate, rtol: float) -> Estimate:
    """The `factor` times g²p³, whose error holds even where p² is 0 within its own."""
    size, square = abs(float(coupling.value)), float(np.maximum(momentum_squared.value.real, 0))
    value = float(factor) * size**2 * square**1.5
    most = np.maximum(momentum_squared.value.real + momentum_squared.error, 0) ** 1.5
    top = (float(factor) + float(getattr(factor, "error", 0))) * (size + coupling.error) ** 2 * most
    # A massless or closed channel has no width to measure the error by.
    scale = value if square > momentum_squared.error else np.inf
    return checked(judged(value, top - value, rtol, coupling, scale), rtol)
