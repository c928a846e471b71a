"""The inside of a bound state: its form factor and its light-front wave function."""

from __future__ import annotations

import math
import reprlib
from dataclasses import dataclass, field
from typing import Any, Unpack

import numpy as np
from numpy.typing import ArrayLike

from .. import _core
from .._base.arguments import RealArray, broadcast_shape, check_size, real_array, real_number
from .._base.errors import InaccessibleError
from .._base.estimate import Estimate
from .._equation.evaluate import MISSED, checked
from .._equation.options import MAX_COUNT, Options, Settings, settle
from .._equation.system import System
from .._poles.identity import identify
from .._poles.results import Pole

Quantity = _core.structure.Quantity

MAX_Q2 = 1e6
MAX_K = 1e3
MAX_STATE = 12
LEAST_BINDING = 1e-7
_NEAREST = 1e-6
"""The share of the threshold by which Q² must stay short of it."""


def _settled(options: Options) -> Settings:
    settings = settle(options)
    if settings.direct or settings.contour or settings.radial_nodes or settings.angular_nodes:
        raise ValueError(
            "a bound state is solved in Schwinger parameters, which takes no method, contour or "
            "numbers of nodes; give rtol alone"
        )
    return settings


def _checked_charges(charges: object) -> list[float]:
    pair = real_array("charges", charges, -1e6, 1e6)
    if pair.shape != (2,) or not pair.any():
        raise ValueError("charges must be two numbers that are not both 0, such as (1, 0)")
    return [float(charge) for charge in pair]


@dataclass(frozen=True, repr=False)
class BoundState:
    """An s-wave state of two scalars, from `Model.bound_state`.

    Momenta are in units of m, and x is the first particle's share of the light-front momentum.
    Every method takes `rtol`, which is otherwise the one given to `bound_state`.

    Attributes
    ----------
    model
        The model that it belongs to.
    mass
        Its mass, in the model's units. It is taken as exact.
    """

    __module__ = "secondsheet"

    model: System
    mass: float
    _exchanges: tuple[tuple[float, float], ...]
    _even: bool
    _count: int
    _coupling: float
    _options: Options = field(compare=False)

    def __repr__(self) -> str:
        return f"BoundState(mass={self.mass:.10g}, model={self.model!r})"

    @property
    def _state(self) -> _core.structure.State:
        masses, mass = self.model._wave().landmarks.particles, self.mass / self.model.unit
        return _core.structure.State(
            masses, self._exchanges, mass, self._even, self._count, self._coupling
        )

    def _measure(
        self,
        quantity: Quantity,
        options: Options,
        first: RealArray | float = 0.0,
        second: RealArray | float = 0.0,
        charges: object = (1, 0),
    ) -> Estimate:
        rtol = _settled(self._options | options).rtol
        shape = broadcast_shape(x=np.asarray(first), k_perp=np.asarray(second))
        check_size("the arguments", 10 * math.prod(shape))
        points = np.stack(np.broadcast_arrays(first, second), axis=-1).reshape(-1, 2).tolist()
        values, errors = self._state.measure(quantity, points, _checked_charges(charges), rtol)
        converged = errors <= rtol * np.abs(values)
        found = values.real, errors, converged, np.where(converged, "", MISSED)
        return checked(Estimate(*(own.reshape(shape) for own in found)), rtol)

    def coupling(self, **options: Unpack[Options]) -> Estimate:
        """The value of the model's `c` that binds the state at this mass.

        It is found without harmonics, so it checks `Model.inverse_eigenvalues`.

        Parameters
        ----------
        options
            `rtol`, and the other common `Options`.

        Returns
        -------
        A single `Estimate`.

        Examples
        --------
        >>> print(f"{Model(beta=0.5).bound_state(mass=1).coupling():.6f}")
        2.136313
        """
        return self._measure(Quantity.coupling, options)

    def threshold(self, charges: ArrayLike = (1, 0)) -> float:
        """The Q² at which the form factor has its first branch point, which may be anomalous.

        Parameters
        ----------
        charges
            Those of the two particles.

        Returns
        -------
        A negative number, in units of m².

        Examples
        --------
        >>> Model(beta=0.5).bound_state(mass=1).threshold()
        -4.0
        """
        pair = _checked_charges(charges)
        return -min(self._state.threshold(particle) for particle in (0, 1) if pair[particle])

    def _usual_q2(self, charges: Any) -> tuple[float, RealArray, str]:
        """For a plot: the threshold, the points, and their label."""
        lowest = self.threshold() if charges is None else self.threshold(charges)
        return lowest, lowest * (1 - np.geomspace(0.1, 7, 80)), "$Q^2/m^2$"

    def form_factor(
        self, q2: ArrayLike, *, charges: ArrayLike = (1, 0), **options: Unpack[Options]
    ) -> Estimate:
        """The elastic form factor F(Q²) in the impulse approximation. F(0) is the total charge.

        Parameters
        ----------
        q2
            Q², which is positive if it is spacelike. It must lie above `threshold`.
        charges
            Those of the two particles.
        options
            `rtol`, and the other common `Options`.

        Returns
        -------
        An `Estimate`, in the shape of the arguments.

        Examples
        --------
        >>> print(f"{Model(beta=0.5).bound_state(mass=1).form_factor(2):.6f}")
        0.758947
        """
        squares, lowest = real_array("q2", q2, -MAX_Q2, MAX_Q2), self.threshold(charges)
        past = squares <= lowest * (1 - _NEAREST)
        why = (
            f"the form factor has a cut from its threshold at q2 = {lowest:.8g}, and is computed "
            "only above that"
        )
        if past.any() and not _settled(self._options | options).keep_going:
            raise InaccessibleError(f"q2 = {squares[past][0]:.8g} is out of reach: {why}")
        found = self._measure(Quantity.form_factor, options, np.where(past, 0, squares), 0, charges)
        return found._blanked(past, why)

    def radius_squared(
        self, *, charges: ArrayLike = (1, 0), **options: Unpack[Options]
    ) -> Estimate:
        """⟨r²⟩ = -6 F'(0)/F(0) in units of 1/m². For a neutral state it is -6 F'(0).

        Parameters
        ----------
        charges
            Those of the two particles.
        options
            `rtol`, and the other common `Options`.

        Returns
        -------
        A single `Estimate`.

        Examples
        --------
        >>> print(f"{Model(beta=0.5).bound_state(mass=1).radius_squared():.6f}")
        0.944257
        """
        pair = np.array(_checked_charges(charges))
        return self._measure(Quantity.radius_squared, options, charges=pair / (pair.sum() or 1))

    def valence_probability(self, **options: Unpack[Options]) -> Estimate:
        """The probability of finding the two particles alone, at one light-front time.

        Parameters
        ----------
        options
            `rtol`, and the other common `Options`.

        Returns
        -------
        A single `Estimate`.

        Examples
        --------
        >>> print(f"{14 * Model(beta=0).bound_state(mass=0).valence_probability().value:.6f}")
        9.000000
        """
        return self._measure(Quantity.valence_probability, options)

    def light_front(self, x: ArrayLike, k_perp: ArrayLike, **options: Unpack[Options]) -> Estimate:
        """ψ(x, k⊥), with ∫ dx d²k⊥ x(1 - x) ψ²/16π³ equal to the valence probability.

        Parameters
        ----------
        x, k_perp
            From 0 to 1, and the length of the transverse momentum. They broadcast.
        options
            `rtol`, and the other common `Options`.

        Returns
        -------
        An `Estimate`, in the shape of the arguments.

        Examples
        --------
        >>> psi = Model(beta=0.5).bound_state(mass=1).light_front([0.3, 0.5], 0).value
        >>> print(f"{psi[0] / psi[1]:.6f}")
        0.834069
        """
        shares, momenta = real_array("x", x, 0, 1), real_array("k_perp", k_perp, 0, MAX_K)
        return self._measure(Quantity.light_front, options, shares, momenta)

    def distribution_amplitude(self, x: ArrayLike, **options: Unpack[Options]) -> Estimate:
        """∫ d²k⊥ ψ, scaled so that its integral over x is 1.

        Parameters
        ----------
        x
            From 0 to 1.
        options
            `rtol`, and the other common `Options`.

        Returns
        -------
        An `Estimate`, in the shape of the arguments.

        Examples
        --------
        >>> print(f"{Model(beta=0.5).bound_state(mass=1).distribution_amplitude(0.5):.6f}")
        1.497013
        """
        return self._measure(Quantity.distribution_amplitude, options, real_array("x", x, 0, 1))

    def longitudinal_distribution(self, x: ArrayLike, **options: Unpack[Options]) -> Estimate:
        """The valence probability per unit of x.

        Parameters
        ----------
        x
            From 0 to 1.
        options
            `rtol`, and the other common `Options`.

        Returns
        -------
        An `Estimate`, in the shape of the arguments.

        Examples
        --------
        >>> print(f"{Model(beta=0).bound_state(mass=0).longitudinal_distribution(0.5):.6f}")
        1.406250
        """
        return self._measure(Quantity.longitudinal, options, real_array("x", x, 0, 1))

    def transverse_distribution(self, k_perp: ArrayLike, **options: Unpack[Options]) -> Estimate:
        """The valence probability per unit of d²k⊥.

        Parameters
        ----------
        k_perp
            The length of the transverse momentum.
        options
            `rtol`, and the other common `Options`.

        Returns
        -------
        An `Estimate`, in the shape of the arguments.

        Examples
        --------
        >>> print(f"{Model(beta=0).bound_state(mass=0).transverse_distribution(0):.6f}")
        0.613883
        """
        momenta = real_array("k_perp", k_perp, 0, MAX_K)
        return self._measure(Quantity.transverse, options, 0.0, momenta)

    def amplitude(self, k4: ArrayLike, k: ArrayLike, **options: Unpack[Options]) -> Estimate:
        """The Bethe-Salpeter amplitude Ψ in the rest frame, from the harmonic solver.

        Parameters
        ----------
        k4, k
            The Euclidean relative energy and the length of the relative momentum. They broadcast.
        options
            `rtol`, and the other common `Options`.

        Returns
        -------
        An `Estimate`, in the shape of the arguments.

        Examples
        --------
        >>> Model(beta=0.5).bound_state(mass=1).amplitude([0, 1], 0.5).shape
        (2,)
        """
        energy, momentum = real_array("k4", k4, -MAX_K, MAX_K), real_array("k", k, 0, MAX_K)
        broadcast_shape(k4=energy, k=momentum)
        model: Any = self.model
        merged, sqrt_t = self._options | options, complex(model.sqrt_t(mass=self.mass))
        c = float(self.coupling(rtol=1e-6))
        pole = Pole(sqrt_t, 0.0, 1, 0, "bound", 0, 0, True, time_parity=1 if self._even else None)
        psi = model.replace(c=c).bethe_salpeter_amplitude(pole, **merged)
        radius = np.hypot(energy, momentum)
        found: Estimate = psi(radius**2, energy / np.where(radius > 0, radius, 1))
        return found


def _state_of(model: Any, pole: Pole, settings: Settings) -> int:
    if pole.kind != "bound" or pole.l:
        raise ValueError(
            f'pole must be of kind "bound" with l = 0, not "{pole.kind}" with l = {pole.l}; '
            "other states have no Schwinger parameters here"
        )
    if pole.norm_sign == -1:
        raise ValueError(
            "this state has a negative norm, so it is no particle and has no form factor or "
            "probabilities; choose a pole whose norm_sign is +1"
        )
    state = identify(model._waves(0), pole, settings)[1]
    if state >= MAX_STATE:
        raise ValueError(f"pole must be one of the first {MAX_STATE} states, not number {state}")
    return state


def bound_state(
    model: Any,
    exchanges: list[tuple[float, float]],
    pole: object,
    mass: object,
    options: Options,
) -> BoundState:
    """The state of a pole or of a mass. `exchanges` holds the mass and the weight of each."""
    settings = _settled(options)
    if (pole is None) == (mass is None):
        raise ValueError("give either a pole from model.poles(), or mass=, and not both")
    if pole is None:
        # The largest eigenvalue that an attraction has.
        total, count, coupling = real_number("mass", mass, 0), 1, 1.0
    elif isinstance(pole, Pole):
        count = min(_state_of(model, pole, settings) + 2, MAX_COUNT)
        total, coupling = pole.mass.real * model.unit, model.c
    else:
        raise TypeError(
            f"pole must be a Pole from model.poles(), not {reprlib.repr(pole)}; for a mass, write "
            "mass="
        )
    if not total / model.unit <= 2 - LEAST_BINDING:
        raise ValueError(
            f"mass must lie below the threshold {2 * model.unit:g}, by at least "
            f"{LEAST_BINDING:g} m, and {total:.10g} does not"
        )
    if all(weight * coupling <= 0 for _, weight in exchanges):
        raise ValueError("no exchange of this model attracts; give one a positive c")
    return BoundState(model, total, tuple(exchanges), model._alike, count, coupling, options)
