"""A quark and an antiquark, bound by the gluon that dresses them."""

from __future__ import annotations

import contextlib
import dataclasses
import math
import warnings
from typing import Any, Unpack

import numpy as np
from numpy.typing import ArrayLike

from ..._base.arguments import (
    broadcast_shape,
    check_size,
    flag,
    integer,
    real_array,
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
from ..._equation.options import MAX_SQRT_T, Options, Settings, settle
from ..._observables.extrapolation import Extrapolation
from ..._poles.identity import identify
from ..._poles.results import Poles
from ..._poles.search import checked_window, find_poles
from ..spin.names import LETTERS
from .continued_states import State
from .decays import Decays
from .equation import MAX_STATES
from .misfit import doubted
from .spectrum import Level
from .states import joined, numbered_state, polished, with_continued

MAX_POINTS = 200_000
_NUMBERING_RTOL = 1e-4
_QUICK_GAP = 0.4
_ROUGH: Options = {"rtol": 1e-3}


class Meson(Decays):
    """The Bethe-Salpeter equation λΓ = -𝒦[S Γ S] of one J^PC, which has a meson where λ = 1.

    All is in GeV, so that `sqrt_t` is iM/2 and a `Pole.mass` is in GeV too. By default
    `poles` covers all masses below the `threshold`, complex ones too, and reaches further near
    the axis, by a path or else by continuation.

    Parameters
    ----------
    quark, antiquark
        Each a `Quark` or a `PoleQuark`.
    jpc
        J^PC such as "0-+" or "1-+", for equal quarks. J^P such as "0-" holds the states of both C.
    partition
        The quark's share of the total momentum, on which no result depends. By default both quarks
        reach their poles at the same mass.
    interaction
        That of the ladder, if it is not the one that dresses both quarks. This gives up the Ward
        identities.

    Examples
    --------
    >>> from secondsheet import qcd
    >>> quark = qcd.Quark(qcd.Gaussian(width=0.5, strength=16), mass=0.005)
    >>> pion = qcd.Meson(quark, quark, "0-+")
    >>> print(f"{pion.mass():.7f} {pion.decay_constant():.7f}")
    0.1372820 0.1330973
    """

    __module__ = "secondsheet.qcd"

    def _search(self, sheet: Any, window: object, settings: Settings, **labels: Any) -> Poles:
        if self._meson.is_entire():
            found = super()._search(sheet, window, settings)
            if window is None and sheet != 2 and found.window[1][1] >= self.threshold / 2:
                found = joined(found, self._below_threshold(settings))
            return doubted(self._misfit, found)
        own, reach = None if window is None else checked_window(window), self._real_reach()
        below = None
        if sheet != 2 and not (own and own[1][0] >= reach):
            below = super()._search(sheet, window, settings)
            if window is None and below.window[1][1] >= self.threshold / 2:
                below = joined(below, self._below_threshold(settings))
            if own and own[1][1] <= reach:
                return doubted(self._misfit, below)
        found = with_continued(below, self._past, self.jpc, own, sheet, reach, settings)
        return doubted(self._misfit, found)

    def _below_threshold(self, settings: Settings, gap: float = 0.0) -> Poles:
        """The poles of the first sheet, however far from the axis, to `gap` below the threshold."""
        wave = self._mapped_wave()
        reach = min(wave.reach, max(self.threshold - gap, 0.5 * self.threshold) / 2)
        below = dataclasses.replace(wave, reach=reach, two_sheets=False)
        return find_poles([below], None, 1, settings)

    def _numbered(self, state: int, settings: Settings) -> tuple[int, float]:
        """The number of a state's eigenvalue and its mass, from a search of the complex plane."""
        rough = Settings(_NUMBERING_RTOL, False, settings.threads, False, None, 0, 0)
        # The last stretch before the threshold takes most of the time.
        for gap in _QUICK_GAP * self._meson.range(), 0.0:
            if (key := ("below", gap)) not in self._known:
                with warnings.catch_warnings(action="ignore", category=AccuracyWarning):
                    self._known[key] = self._below_threshold(rough, gap)
            if state < len(self._known[key]):
                break
        pole = numbered_state(self._known[key], state)
        return identify(self._waves(), pole, rough)[1], pole.mass.real

    def _solve(self, state: int, settings: Settings, points: Any = ()) -> Estimate:
        """M², the two overlaps, and the amplitude at the points."""
        return self._with_misfit(lambda meson, own: meson._state(state, own, points), settings)

    def _from_core(
        self,
        settings: Settings,
        eigenvalue: int,
        mass: float | None = None,
        points: Any = (),
        anatomy: bool = False,
    ) -> Estimate:
        """Nothing if no mass is given, and the real axis alone does not number the states."""
        observable = Observable.inverse_eigenvalues
        request = request_for(self._wave(), observable, settings, count=eigenvalue + 1)
        return Estimate(*self._meson.bound_state(request, points, mass, anatomy))

    def _state(self, state: int, settings: Settings, points: Any) -> Estimate:
        state = integer("state", state, 0, MAX_STATES - 1)
        try:
            if len(found := self._from_core(settings, state, points=points)):
                return found
            return self._from_core(settings, *self._numbered(state, settings), points)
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
        if settings.contour or key not in self._known:
            self._known[key] = self._solve(state, settings)
        found: Estimate = self._known[key][which]
        return found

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
            If the state has a complex mass, or none below the `threshold`. `complex_mass` gives
            those.

        Examples
        --------
        >>> quark = qcd.Quark(qcd.Gaussian(), mass=0.005)
        >>> pion = qcd.Meson(quark, quark, "0-+")
        >>> print(f"{pion.mass(rtol=1e-5):.4f}")
        0.1373
        """
        settings = settle(options)
        return self._checked(
            self._root(self._constant(0, state, settings), state, settings), settings
        )

    def _root(self, squared: Estimate, state: int, settings: Settings) -> Estimate:
        """The mass, from its square."""
        square, error = float(squared.value.real), float(squared.error)
        if square < -error:
            raise InaccessibleError(
                f"state {state} of {self.jpc} is a tachyon, with M² = {squared}"
            )
        mass = math.sqrt(square) if not square < 0 else 0.0
        if square <= error:
            # A Goldstone boson: only M² can meet a tolerance, on the scale of the interaction.
            met = error <= settings.rtol * (4 * self._meson.range()) ** 2
            spread = math.sqrt(mass**2 + error)
            return judged(mass, spread, 1, squared, spread * met)
        spread = error / (mass + math.sqrt(square - error))
        return judged(mass, spread, settings.rtol, squared)

    def _plainly_real(
        self, state: int, settings: Settings, anatomy: bool = False
    ) -> Estimate | None:
        """The core's values, if the real axis alone shows this state."""
        if (key := ("plain", state, anatomy)) not in self._known and not self._past.rules_out(
            state
        ):
            with contextlib.suppress(InaccessibleError):
                if len(found := self._from_core(settings, state, anatomy=anatomy)):
                    return found
        self._known[key] = None
        return None

    def _real_state(self, own: State, settings: Settings, anatomy: bool = False) -> Estimate | None:
        """The core's values, if a state that the fits have found is real and within reach."""
        real = own.is_known and own.sheet == 1 and not own.mass.imag
        if not real or own.mass.real > 2 * self._real_reach():
            return None
        with contextlib.suppress(InaccessibleError):
            number = self._past.eigenvalue_of(own)
            found = self._from_core(settings, number, own.mass.real, anatomy=anatomy)
            if abs(np.sqrt(found.value[0]) - own.mass) < 1e-3 * own.mass.real + 3 * own.error:
                return found
        return None

    def _complex_mass(self, state: int, settings: Settings, continued: bool) -> Estimate:
        found = None if continued else self._known.get((state, settings))
        if not continued and (found is None or np.isnan(found.value[0])):
            found = self._plainly_real(state, settings)
        if found is None:
            past, states = self._past, self._past.states(state + 1, settings)
            if not continued and state < len(states):
                found = self._real_state(states[-1], settings)
                wave = self._mapped_wave()
                exact = polished(wave, past.thresholds, states, settings) if found is None else None
                if exact is not None:
                    return exact
            if found is None:
                return past.estimate(past.state(state, settings), settings.rtol)
        self._known[state, settings] = found
        mass = self._root(found[0], state, settings)
        return Estimate(mass.value + 0j, mass.error, mass.converged, mass.reason)

    def complex_mass(
        self, state: int = 0, *, continued: bool = False, **options: Unpack[Options]
    ) -> Estimate:
        """M - iΓ/2 in GeV, whether it is real, one of a complex pair, or past the `threshold`.

        States are numbered by Re M, and a pair counts as one. It needs no guess. A zero on the
        second sheet has no number if it is broad, or if its eigenvalue has bound already. Where no
        path reaches the state, it comes from rational fits and prints as "continued".

        Parameters
        ----------
        state
            The number of the state, from 0.
        continued
            Whether to use those fits even where there is a path, as a check of them.
        options
            `rtol`, and the other common `Options`.

        Returns
        -------
        A single complex `Estimate`.

        Raises
        ------
        InaccessibleError
            If the state lies too far past the threshold for the fits.

        Examples
        --------
        >>> quark = qcd.Quark(qcd.Gaussian(), mass=0.005)
        >>> print(f"{qcd.Meson(quark, quark, '0-+').complex_mass(1, rtol=1e-4):.3f}")
        1.304-0.034j
        """
        settings, fitted = settle(options), flag("continued", continued)
        state = integer("state", state, 0, MAX_STATES - 1)

        def solve(meson: Meson, own: Settings) -> Estimate:
            try:
                return meson._complex_mass(state, own, fitted)
            except InaccessibleError as error:
                reason = f"state {state} of {self.jpc} is out of reach: {error}"
                if not own.keep_going:
                    raise InaccessibleError(reason) from None
                return Estimate(complex(math.nan), math.nan, False, reason)

        found = self._with_misfit(solve, settings)
        found = judged(found.value, found.error, settings.rtol, found) if self._misfit else found
        return self._checked(found, settings)

    def _anatomy(self, state: object, options: Options) -> tuple[int | None, Estimate]:
        number, settings = integer("state", state, 0, MAX_STATES - 1), settle(options)
        self._warn_of_doubts()
        if (key := ("anatomy", number, settings)) not in self._known:
            found = self._plainly_real(number, settings, True)
            if found is None:
                own = self._past.state(number, settings)
                found = self._real_state(own, settings, True)
            parity = "+" if (self.jpc[1] == "+") == (self._PARITY > 0) else "-"
            self._known[key] = (
                self._past.anatomy(own, parity, settings.rtol)
                if found is None
                else (
                    round(found.value[3].real),
                    judged(found.value[4:].real, found.error[4:], settings.rtol, found[4:], 1),
                )
            )
        known: tuple[int | None, Estimate] = self._known[key]
        return known

    def norm_sign(self, state: int = 0, **options: Unpack[Options]) -> int | None:
        """+1, or -1 for an abnormal state of negative norm, which is no physical particle.

        Parameters
        ----------
        state
            The number of the state, as for `complex_mass`.
        options
            `rtol`, which is 1e-3 by default, and the other common `Options`.

        Returns
        -------
        That sign for a real mass, and 0 for a complex pair on the first sheet. A state on the
        second sheet has no norm, and gets None. So does a continued one whose sign is in doubt.

        Examples
        --------
        >>> quark = qcd.Quark(qcd.Gaussian(), mass=0.005)
        >>> [qcd.Meson(quark, quark, jpc).norm_sign() for jpc in ("0-+", "0--")]
        [1, -1]
        """
        return self._anatomy(state, _ROUGH | options)[0]

    def orbital_shares(self, state: int = 0, **options: Unpack[Options]) -> dict[str, Estimate]:
        """The shares of the s, p and d waves, and of any higher ones, in tr ∫ Γ̄ χ.

        The orbital is that of the quarks in the rest frame. The shares add up to 1, but since that
        overlap is not positive, one can be negative. At a complex mass they are complex.

        Parameters
        ----------
        state
            The number of the state, as for `complex_mass`.
        options
            `rtol`, which is absolute and 1e-3 by default, and the other common `Options`.

        Returns
        -------
        A dictionary from the letters of the orbitals J - 1, J and J + 1 to single estimates.

        Examples
        --------
        >>> quark = qcd.Quark(qcd.Gaussian(), mass=0.005)
        >>> list(qcd.Meson(quark, quark, "1--").orbital_shares())
        ['s', 'p', 'd']
        """
        shares, j = self._anatomy(state, _ROUGH | options)[1], int(self.jpc[0])
        self._checked(shares, settle(_ROUGH | options))
        return {LETTERS[l].lower(): shares[l] for l in range(max(j - 1, 0), j + 2)}

    def _level(self, state: int, options: Options) -> Level:
        norm, threshold = None, math.nan
        try:
            mass, threshold = self.complex_mass(state, **options), self.threshold
        except InaccessibleError as error:
            mass = Estimate(complex(math.nan), math.nan, False, f": {error}")
        if not math.isnan(mass.error):
            with contextlib.suppress(InaccessibleError):
                norm = self.norm_sign(state, **options)
        return Level(("", ""), self.jpc, state, mass, norm, threshold)

    def _overlap(self, which: int, state: int, options: Options) -> Estimate:
        settings = settle(options)
        found = self._constant(which, state, settings)
        # One that vanishes by a symmetry is judged on the scale of the interaction.
        size = np.fmax(found.value.real, LEAST_SHARE * self._meson.range() ** which)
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

    def _extrapolation(self, state: int, rtol: float, threads: int | None) -> Extrapolation:
        count = integer("state", state, 0, MAX_STATES - 1) + 1
        settings = settle({"rtol": rtol, "threads": threads})
        if (key := ("extrapolation", count, settings.rtol)) not in self._known:
            top, scale = self.threshold, self._meson.range()

            def inverse(masses: Any) -> Estimate:
                where, observable = self.sqrt_t(mass=masses), Observable.inverse_eigenvalues
                return evaluate(self._wave(), observable, where, settings, count=count)[:, -1]

            ends = max(0.0, top - 3 * scale), top - 0.25 * min(scale, top)
            self._known[key] = Extrapolation(inverse, *ends)
        found: Extrapolation = self._known[key]
        return found

    def extrapolated_eigenvalue(
        self, mass: ArrayLike, state: int = 0, *, rtol: float = 1e-7, threads: int | None = None
    ) -> Estimate:
        """λ of one state from rational fits in M² to its values below the `threshold`.

        This is the usual practice, but past the threshold it is not the analytic continuation. The
        error is only the spread of the fits, and the result prints as "extrapolated".

        Parameters
        ----------
        mass
            The masses, in GeV.
        state
            The number of the state, from 0.
        rtol
            The tolerance of the eigenvalues that are fitted.
        threads
            How many threads solve for them; all cores by default.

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
        return self._extrapolation(state, rtol, threads).eigenvalue(
            real_array("mass", mass, 0, 2 * MAX_SQRT_T)
        )

    def extrapolated_mass(
        self, state: int = 0, *, rtol: float = 1e-7, threads: int | None = None
    ) -> Estimate:
        """The mass at which the `extrapolated_eigenvalue` is 1, labelled in the same way.

        Parameters
        ----------
        state
            The number of the state, from 0.
        rtol
            The tolerance of the eigenvalues that are fitted.
        threads
            How many threads solve for them; all cores by default.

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
        return self._extrapolation(state, rtol, threads).mass()
