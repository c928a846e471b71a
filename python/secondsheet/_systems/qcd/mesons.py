"""A quark and an antiquark, bound by the gluon that dresses them."""

from __future__ import annotations

import dataclasses
import math
import re
import reprlib
import warnings
from collections.abc import Callable, Mapping
from functools import cached_property
from typing import Any, ClassVar, Self, Unpack

import numpy as np
from numpy.typing import ArrayLike

from ... import _core
from ..._base.arguments import (
    broadcast_shape,
    check_size,
    complex_array,
    integer,
    real_array,
    real_number,
)
from ..._base.errors import AccuracyWarning, InaccessibleError
from ..._base.estimate import Estimate
from ..._equation.evaluate import (
    LEAST_SHARE,
    Observable,
    evaluate,
    judged,
    request_for,
    sizes_of_components,
)
from ..._equation.landmarks import Landmarks
from ..._equation.options import MAX_SQRT_T, Options, Settings, settle
from ..._equation.wave import Wave
from ..._observables.extrapolation import Extrapolation
from ..._poles.identity import identify
from ..._poles.results import Poles
from ..._poles.search import find_poles
from ..common import Solvable
from .misfit import checked_with, covering, doubted, for_comparison, warn_of_fit
from .quarks import AnyQuark
from .states import joined, numbered_state
from .wave import QuarkWave

MAX_J = 4
MAX_STATES = 20
MAX_POINTS = 200_000
_NUMBERING_RTOL = 1e-4
_QUICK_GAP = 0.4
_NO_LANDMARKS = Landmarks(((), ()), (0.0, 0.0), (), math.inf)


def _quantum_numbers(jpc: object) -> tuple[int, int, int]:
    if not isinstance(jpc, str):
        raise TypeError(f'jpc must be a name such as "0-+", not {reprlib.repr(jpc)}')
    text = "".join(jpc[:20].replace("\N{MINUS SIGN}", "-").split())
    if not (found := re.fullmatch(f"([0-{MAX_J}])([+-])([+-]?)", text)):
        raise ValueError(
            f'jpc must be J^PC such as "0-+" or "1--", or J^P such as "0-", with J up to {MAX_J}, '
            f"not {reprlib.repr(jpc)}"
        )
    signs = {"+": 1, "-": -1, "": 0}
    return int(found[1]), signs[found[2]], signs[found[3]]


class Meson(Solvable):
    """The Bethe-Salpeter equation λΓ = -𝒦[S Γ S] of one J^PC, which has a meson where λ = 1.

    All is in GeV, so that `sqrt_t` is iM/2 and a `Pole.mass` is in GeV too. By default
    `poles` covers all masses below the `threshold`, complex ones too, and reaches a little further
    near the axis where the interaction allows that.

    Parameters
    ----------
    quark, antiquark
        Each a `Quark` or a `PoleQuark`, with the same interaction.
    jpc
        J^PC such as "0-+" or "1-+", for equal quarks. J^P such as "0-" holds the states of both C.
    partition
        The quark's share of the total momentum, on which no result depends. By default both quarks
        reach their poles at the same mass.

    Examples
    --------
    >>> from secondsheet import qcd
    >>> quark = qcd.Quark(qcd.Gaussian(width=0.5, strength=16), mass=0.005)
    >>> pion = qcd.Meson(quark, quark, "0-+")
    >>> print(f"{pion.mass():.7f} {pion.decay_constant():.7f}")
    0.1372820 0.1330973
    """

    __module__ = "secondsheet.qcd"

    _LABELS: ClassVar[Mapping[str, Any]] = {}
    _HAS_C = False
    _MAX_COUNT = MAX_STATES
    _PARAMETERS = re.compile("quark_mass|mass_[12]|width|strength|scale|partition")
    _PARAMETER_NAMES = "quark_mass, mass_1, mass_2, width, strength, scale and partition"

    _meson: _core.quarks.Meson
    _found: dict[tuple[int, Settings], Estimate]
    _states: dict[float, Poles]
    _extrapolations: dict[int, Extrapolation]

    quark: AnyQuark
    antiquark: AnyQuark
    jpc: str

    def __init__(
        self, quark: AnyQuark, antiquark: AnyQuark, jpc: str, *, partition: float | None = None
    ) -> None:
        for name, one in ("quark", quark), ("antiquark", antiquark):
            if not isinstance(one, AnyQuark):
                raise TypeError(f"{name} must be a Quark or a PoleQuark, not {reprlib.repr(one)}")
        if quark.interaction != antiquark.interaction:
            raise ValueError("quark and antiquark must have the same interaction")
        j, parity, conjugation = _quantum_numbers(jpc)
        jpc = f"{j}{'_+-'[parity]}{'_+-'[conjugation]}".rstrip("_")
        if partition is not None:
            partition = real_number("partition", partition, 0.01, 0.99)
        if conjugation and (quark != antiquark or partition not in (None, 0.5)):
            raise ValueError(
                f'jpc="{jpc}" has a C, which needs equal quarks and the partition 1/2; '
                f'use "{jpc[:2]}"'
            )
        antiquark = quark if quark == antiquark else antiquark
        given = {"quark": quark, "antiquark": antiquark, "jpc": jpc}
        share = None if conjugation else partition
        vars(self).update(
            given,
            _given=given | {"partition": partition},
            _meson=_core.quarks.Meson(quark._core, antiquark._core, j, parity, conjugation, share),
            _found={},
            _states={},
            _extrapolations={},
        )

    @property
    def c(self) -> float:
        """1: there is a pole where λ = 1."""
        return 1.0

    @property
    def unit(self) -> float:
        """1 GeV."""
        return 1.0

    @property
    def units(self) -> str:
        """Always "GeV"."""
        return "GeV"

    @property
    def partition(self) -> float:
        """The quark's share of the total momentum."""
        return self._meson.partition()

    @property
    def threshold(self) -> float:
        """The mass at which the quarks' first poles meet the integral, to about four digits."""
        return 2 * self._meson.threshold()

    @property
    def components(self) -> tuple[str, ...]:
        """The Dirac structures of `amplitude`, each with the orbital l of its harmonic Y."""
        return tuple(self._meson.structures())

    def _wave(self, **labels: Any) -> Wave:
        # Eigenvalues alone need no landmarks, for which the quarks' poles would have to be found.
        return Wave(
            self._meson,
            _NO_LANDMARKS,
            1.0,
            int(self.jpc[0]),
            direction=1,
            components=self.components,
        )

    def _waves(self, **labels: Any) -> list[Wave]:
        return [self._mapped_wave()]

    def _waves_with_amplitude(self, of_pole: bool, **labels: Any) -> list[Wave]:
        return self._waves()

    def _mapped_wave(self) -> QuarkWave:
        force = self.quark.interaction._core
        first, second = map(tuple, self._meson.poles())
        real = not (first[0].imag or second[0].imag) or self.quark == self.antiquark
        even = abs(self.threshold - first[0].real - second[0].real) < 1e-3 * self.threshold
        return QuarkWave(
            self._meson,
            Landmarks((first, second), (0.0, 0.0), (), force.range),
            1.0,
            int(self.jpc[0]),
            name=self.jpc,
            components=self.components,
            reach=self._meson.reach(),
            two_sheets=force.entire and real and even,
        )

    def _value_of(self, name: str) -> float:
        quarks = {"mass_1": [self.quark], "mass_2": [self.antiquark]}
        quarks["quark_mass"] = [self.quark, self.antiquark]
        if name in quarks:
            masses = {quark._table().get("mass") for quark in quarks[name]}
            if len(masses) > 1 or None in masses:
                kind = (
                    "two equal quarks that solve their"
                    if name == "quark_mass"
                    else "a quark that solves its"
                )
                raise ValueError(f"{name} needs {kind} equation")
            return float(masses.pop() or 0)
        if name == "partition":
            raise ValueError("no pole moves with the partition; follow another parameter")
        self.quark.interaction._with(**{name: 0.5})  # It refuses a name that it does not have.
        return float(self.quark.interaction._arguments()[name])

    def _search(self, sheet: Any, window: object, settings: Settings, **labels: Any) -> Poles:
        found = super()._search(sheet, window, settings)
        if window is None and sheet != 2 and found.window[1][1] >= self.threshold / 2:
            found = joined(found, self._below_threshold(settings))
        return doubted(self._misfit, found)

    def _offers(self, observable: str) -> bool:
        # Its own `amplitude` is not that of scattering.
        return observable != "amplitude" and super()._offers(observable)

    def _warn_of_doubts(self) -> None:
        warn_of_fit(self._misfit)

    def replace(self, **changes: Any) -> Self:
        """A copy with some of the constructor's arguments changed.

        It also takes `quark_mass` for both quarks, `mass_1` or `mass_2` for one, and the
        interaction's `width`, `strength` or `scale`.

        Parameters
        ----------
        changes
            The new values, by name.

        Returns
        -------
        A new meson.

        Examples
        --------
        >>> quark = qcd.Quark(qcd.Gaussian(), mass=0.005)
        >>> pion = qcd.Meson(quark, quark, "0-+")
        >>> pion.replace(jpc="1--").jpc
        '1--'
        """
        if "c" in changes:
            raise ValueError("a Meson has no c; change its interaction's strength or scale")
        given = dict(self._given)
        own = {
            name: changes.pop(name) for name in ("width", "strength", "scale") if name in changes
        }
        force = self.quark.interaction._with(**own)
        both = changes.pop("quark_mass", None)
        made: dict[tuple[AnyQuark, float | None], AnyQuark] = {}
        for number, name in enumerate(("quark", "antiquark"), 1):
            quark, mass = given[name], changes.pop(f"mass_{number}", both)
            if (quark, mass) not in made:
                made[quark, mass] = quark._with(force, mass) if own or mass is not None else quark
            given[name] = made[quark, mass]
        return type(self)(**(given | changes))

    def _table(self) -> dict[str, Any]:
        quarks = dict.fromkeys((self.quark, self.antiquark))
        return (
            {"system": "meson", "jpc": self.jpc, "partition": self._given["partition"]}
            | self.quark.interaction._table()
            | {"quarks": [quark._table() for quark in quarks]}
        )

    def _key(self) -> tuple[Any, ...]:
        return tuple(self._given.values())

    def __repr__(self) -> str:
        share = self._given["partition"]
        rest = "" if share is None else f", partition={share!r}"
        return f"Meson({self.quark!r}, {self.antiquark!r}, {self.jpc!r}{rest})"

    @property
    def _misfit(self) -> float:
        return float(max(self._given[name]._misfit for name in ("quark", "antiquark")))

    @cached_property
    def _original(self) -> Meson | None:
        """With the quarks that were fitted. Pickles of 0.4.0 do not hold those."""
        quarks = [self._given[name] for name in ("quark", "antiquark")]
        first, second = (quark._original if quark._misfit else quark for quark in quarks)
        if not (first and second) or (self.jpc[2:] and first != second):
            return None
        return Meson(first, second, self.jpc, partition=self._given["partition"])

    def _with_misfit(
        self, solve: Callable[[Meson, Settings], Estimate], settings: Settings
    ) -> Estimate:
        found = solve(self, settings)
        if not self._misfit:
            return found
        rough = for_comparison(settings, self._misfit)
        return covering(found, solve(self._original, rough) if self._original else None)

    def _checked(self, estimate: Estimate, settings: Settings) -> Estimate:
        return checked_with(self._misfit, estimate, settings.rtol)

    def _judged_inverse(self, sqrt_t: ArrayLike, settings: Settings, **where: Any) -> Estimate:
        def solve(meson: Meson, own: Settings) -> Estimate:
            return evaluate(meson._wave(), Observable.inverse_eigenvalues, sqrt_t, own, **where)

        found = self._with_misfit(solve, settings)
        return judged(found.value, found.error, settings.rtol, found) if self._misfit else found

    def _inverse(
        self, wave: Wave, sqrt_t: ArrayLike, count: int, sheet: Any, settings: Settings
    ) -> Estimate:
        found = self._judged_inverse(sqrt_t, settings, count=count, sheet=sheet)
        return self._checked(found, settings)

    def eigenvalues(
        self, mass: ArrayLike, count: int = 1, *, sheet: int = 1, **options: Unpack[Options]
    ) -> Estimate:
        """λ at each mass in GeV, by decreasing real part, along a last axis of length `count`.

        A mass may be complex, as M - iΓ/2, and a real one means t + i0. Past the `threshold` the
        path bends round the quarks' poles, and λ is complex. `sheet=2` lies across the cut that
        starts there.

        Parameters
        ----------
        mass
            The masses, in GeV.
        count
            How many.
        sheet
            The Riemann sheet.
        options
            `rtol`, and the other common `Options`.

        Returns
        -------
        An `Estimate`, with a last axis of length `count`.

        Examples
        --------
        >>> quark = qcd.Quark(qcd.Gaussian(), mass=0.005)
        >>> pion = qcd.Meson(quark, quark, "0-+")
        >>> print(f"{pion.eigenvalues(0.4, rtol=1e-5)[0]:.3f}")
        1.186
        """
        settings, count = settle(options), integer("count", count, 1, MAX_STATES)
        masses = complex_array("mass", mass, 2 * MAX_SQRT_T)
        given = "mass", masses if masses.imag.any() else masses.real
        found = self._judged_inverse(
            self.sqrt_t(mass=masses), settings, count=count, sheet=sheet, given=given
        )
        with np.errstate(invalid="ignore", divide="ignore"):
            value = 1 / found.value
            spread = found.error * np.abs(value) / np.maximum(np.abs(found.value) - found.error, 0)
        return self._checked(Estimate(value, spread, found.converged, found.reason), settings)

    def _below_threshold(self, settings: Settings, gap: float = 0.0) -> Poles:
        """The poles of the first sheet, however far from the axis, to `gap` below the threshold."""
        wave = self._mapped_wave()
        reach = min(wave.reach, max(self.threshold - gap, 0.5 * self.threshold) / 2)
        below = dataclasses.replace(wave, reach=reach, two_sheets=False)
        return find_poles([below], None, 1, settings)

    def _numbered(self, state: int, settings: Settings) -> tuple[int, float]:
        """The number of a state's eigenvalue and its mass, from a search of the complex plane."""
        rough = Settings(_NUMBERING_RTOL, False, settings.threads, False, None, 0, 0)
        force = self.quark.interaction._core
        # The last stretch before the threshold takes most of the time.
        for gap in _QUICK_GAP * force.range, 0.0:
            if gap not in self._states:
                with warnings.catch_warnings(action="ignore", category=AccuracyWarning):
                    self._states[gap] = self._below_threshold(rough, gap)
            if state < len(self._states[gap]):
                break
        pole = numbered_state(self._states[gap], state, force.entire)
        return identify(self._waves(), pole, rough)[1], pole.mass.real

    def _solve(self, state: int, settings: Settings, points: Any = ()) -> Estimate:
        """M², the two overlaps, and the amplitude at the points."""
        return self._with_misfit(lambda meson, own: meson._state(state, own, points), settings)

    def _state(self, state: int, settings: Settings, points: Any) -> Estimate:
        def solve(eigenvalue: int, mass: float | None = None) -> Estimate:
            observable = Observable.inverse_eigenvalues
            request = request_for(self._wave(), observable, settings, count=eigenvalue + 1)
            return Estimate(*self._meson.bound_state(request, points, mass))

        state = integer("state", state, 0, MAX_STATES - 1)
        try:
            # The core gives nothing if the real axis alone does not tell which state is which.
            found = solve(state)
            return found if len(found) else solve(*self._numbered(state, settings))
        except InaccessibleError as error:
            reason = f"state {state} of {self.jpc} has no real mass within reach: {error}"
            if not settings.keep_going:
                raise InaccessibleError(reason) from None
            nothing = np.full(3 + len(points) * len(self.components), np.nan)
            return Estimate(nothing + 0j, nothing, False, reason)

    def _constant(self, which: int, state: int, settings: Settings) -> Estimate:
        key = (
            integer("state", state, 0, MAX_STATES - 1),
            dataclasses.replace(settings, contour=None),
        )
        if settings.contour or key not in self._found:
            self._found[key] = self._solve(state, settings)
        return self._found[key][which]

    def mass(self, state: int = 0, **options: Unpack[Options]) -> Estimate:
        """The real mass of a state in GeV. States are numbered by Re M, as `poles` lists them.

        A pair of complex masses is one state, and keeps its number.

        Parameters
        ----------
        state
            The number of the state, from 0.
        options
            `rtol`, and the other common `Options`.

        Returns
        -------
        A single `Estimate`.

        Raises
        ------
        InaccessibleError
            If the state has a complex mass, or none below the `threshold`. `poles` finds those.

        Examples
        --------
        >>> quark = qcd.Quark(qcd.Gaussian(), mass=0.005)
        >>> pion = qcd.Meson(quark, quark, "0-+")
        >>> print(f"{pion.mass(rtol=1e-5):.4f}")
        0.1373
        """
        settings = settle(options)
        squared = self._constant(0, state, settings)
        square, error = float(squared.value.real), float(squared.error)
        if square < -error:
            raise InaccessibleError(
                f"state {state} of {self.jpc} is a tachyon, with M² = {squared}"
            )
        mass = math.sqrt(square) if not square < 0 else 0.0
        if square <= error:
            # A Goldstone boson: only M² can meet a tolerance, on the scale of the interaction.
            met = error <= settings.rtol * (4 * self.quark.interaction._core.range) ** 2
            spread = math.sqrt(mass**2 + error)
            return self._checked(judged(mass, spread, 1, squared, spread * met), settings)
        spread = error / (mass + math.sqrt(square - error))
        return self._checked(judged(mass, spread, settings.rtol, squared), settings)

    def _overlap(self, which: int, state: int, options: Options) -> Estimate:
        settings = settle(options)
        found = self._constant(which, state, settings)
        # One that vanishes by a symmetry is judged on the scale of the interaction.
        size = np.fmax(found.value.real, LEAST_SHARE * self.quark.interaction._core.range**which)
        verdict = judged(found.value.real, found.error, settings.rtol, found, size)
        return self._checked(verdict, settings)

    def decay_constant(self, state: int = 0, **options: Unpack[Options]) -> Estimate:
        """The modulus of the decay constant in GeV, such that the pion's is near 0.131.

        It is the overlap with the vector or the axial current, and 0 where J^PC allows neither.

        Parameters
        ----------
        state
            The number of the state, from 0.
        options
            `rtol`, and the other common `Options`.

        Returns
        -------
        A single `Estimate`.

        Examples
        --------
        >>> quark = qcd.Quark(qcd.Gaussian(), mass=0.005)
        >>> pion = qcd.Meson(quark, quark, "0-+")
        >>> print(f"{pion.decay_constant(rtol=1e-5):.4f}")
        0.1331
        """
        return self._overlap(1, state, options)

    def density(self, state: int = 0, **options: Unpack[Options]) -> Estimate:
        """The modulus of the overlap with the bare density q̄γ₅q or q̄q, in GeV².

        For 0⁻ the axial Ward identity makes it f M² over the sum of the quarks' `bare_mass`.

        Parameters
        ----------
        state
            The number of the state, from 0.
        options
            `rtol`, and the other common `Options`.

        Returns
        -------
        A single `Estimate`.

        Examples
        --------
        >>> quark = qcd.Quark(qcd.Gaussian(), mass=0.005)
        >>> pion = qcd.Meson(quark, quark, "0-+")
        >>> print(f"{pion.density(rtol=1e-5):.3f}")
        0.251
        """
        return self._overlap(2, state, options)

    def amplitude(
        self, q_squared: ArrayLike, z: ArrayLike = 0, state: int = 0, **options: Unpack[Options]
    ) -> Estimate:
        """The normalised Γ of a state, as the factors of its `components` along a last axis.

        `q_squared` is that of the relative momentum, in GeV², and `z` the cosine of its angle with
        the total one. Each structure T has a mean tr T†T of 4, so that the first of 0⁻ is γ₅
        itself. The norm is 3 tr ∫ Γ̄ χ |dλ/dM²| = 1.

        Parameters
        ----------
        q_squared
            The squared relative momentum, in GeV².
        z
            The cosine between it and P.
        state
            The number of the state, from 0.
        options
            `rtol`, and the other common `Options`.

        Returns
        -------
        An `Estimate`, with a last axis for the components.

        Examples
        --------
        >>> quark = qcd.Quark(qcd.Gaussian(), mass=0.005)
        >>> pion = qcd.Meson(quark, quark, "0-+")
        >>> pion.amplitude(0.5, 0.3, rtol=1e-3).shape
        (4,)
        """
        settings = settle(options)
        squares, cosines = real_array("q_squared", q_squared, 0, 1e6), real_array("z", z, -1, 1)
        shape = broadcast_shape(q_squared=squares, z=cosines)
        check_size("q_squared with z", math.prod(shape), MAX_POINTS)
        points = np.stack(np.broadcast_arrays(np.sqrt(squares), cosines), axis=-1).reshape(-1, 2)
        whole = np.arange(len(points) * len(self.components)).reshape(*shape, len(self.components))
        found = self._solve(state, settings, points.tolist())[3 + whole]
        sizes = sizes_of_components(found.value)
        return self._checked(
            judged(found.value, found.error, settings.rtol, found, sizes), settings
        )

    def _extrapolation(self, state: int) -> Extrapolation:
        count = integer("state", state, 0, MAX_STATES - 1) + 1
        if count not in self._extrapolations:
            top, scale = self.threshold, self.quark.interaction._core.range
            settings = settle({"rtol": 1e-7})

            def inverse(masses: Any) -> Estimate:
                where, observable = self.sqrt_t(mass=masses), Observable.inverse_eigenvalues
                return evaluate(self._wave(), observable, where, settings, count=count)[:, -1]

            ends = max(0.0, top - 3 * scale), top - 0.25 * min(scale, top)
            self._extrapolations[count] = Extrapolation(inverse, *ends)
        return self._extrapolations[count]

    def extrapolated_eigenvalue(self, mass: ArrayLike, state: int = 0) -> Estimate:
        """λ of one state from rational fits in M² to its values below the `threshold`.

        This is the usual practice, but past the threshold it is not the analytic continuation. The
        error is only the spread of the fits, and the result prints as "extrapolated".

        Parameters
        ----------
        mass
            The masses, in GeV.
        state
            The number of the state, from 0.

        Returns
        -------
        An `Estimate` that is labelled as extrapolated.

        Examples
        --------
        >>> quark = qcd.Quark(qcd.Gaussian(), mass=0.005)
        >>> pion = qcd.Meson(quark, quark, "0-+")
        >>> print(f"{pion.extrapolated_eigenvalue(0.5):.2f}")
        1.33
        """
        return self._extrapolation(state).eigenvalue(real_array("mass", mass, 0, 2 * MAX_SQRT_T))

    def extrapolated_mass(self, state: int = 0) -> Estimate:
        """The mass at which the `extrapolated_eigenvalue` is 1, labelled in the same way.

        Parameters
        ----------
        state
            The number of the state, from 0.

        Returns
        -------
        An `Estimate` that is labelled as extrapolated.

        Examples
        --------
        >>> quark = qcd.Quark(qcd.Gaussian(), mass=0.005)
        >>> pion = qcd.Meson(quark, quark, "0-+")
        >>> print(f"{pion.extrapolated_mass(1):.1f}")
        1.4
        """
        return self._extrapolation(state).mass()
