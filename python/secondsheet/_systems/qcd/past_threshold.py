"""What a meson asks of its continuation, with the results as estimates."""

import itertools
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from ... import _core
from ..._base.arguments import ComplexArray, one_of
from ..._base.errors import InaccessibleError
from ..._base.estimate import CONTINUED, Estimate
from ..._base.progress import activity
from ..._equation.options import Settings
from .continuation import Continuation
from .continued_states import State, anatomy_of, states_of
from .thresholds import Thresholds

_REASON = f"{CONTINUED} past the quarks' poles, by rational fits to the equation below them"
_SPARE = 3
"""So many more states than are wanted are among the amplitudes, which come in such steps."""
_FURTHEST = 1.5
"""In scales: how far from the samples an eigenvalue is sought at all."""
_BETWEEN_CUTS = 3e-3
_DEPTHS, _FINE = (17, 13), 3e-5
"""Those of the grid, and the tolerance below which every meson takes the first."""


class _Size(NamedTuple):
    states: int
    depth: int


def _labelled(value: Any, error: Any, allowed: Any) -> Estimate:
    return Estimate(value, error, error <= allowed, _REASON)


def _is_same(one: State, other: State) -> bool:
    return abs(one.mass - other.mass) <= one.error + other.error + 1e-4


class PastThreshold:
    """It keeps what it has found. Mesons with equal `quarks` share their samples."""

    def __init__(self, meson: _core.quarks.Meson, quarks: Any) -> None:
        self._meson, self._quarks = meson, quarks
        self._continuations: dict[_Size, Continuation] = {}
        self._states: dict[_Size, list[State]] = {}

    @cached_property
    def thresholds(self) -> Thresholds:
        return Thresholds.of(
            *self._meson.first_poles(), self._meson.range(), self._meson.is_continued()
        )

    def _size(self, wanted: int, settings: Settings) -> _Size:
        """One that serves so many eigenvalues."""
        # Unequal quarks cost four times as much, and have no branch point on the axis to resolve.
        rough = not self.thresholds.has_cut and settings.rtol > _FINE
        return _Size(_SPARE * (1 - -wanted // _SPARE), _DEPTHS[rough])

    def _continuation(self, size: _Size, threads: int) -> Continuation:
        if size not in self._continuations:
            with activity("sampling below the threshold"):
                own = Continuation.of(self._meson, self.thresholds, self._quarks, *size, threads)
            self._continuations[size] = own
        return self._continuations[size]

    def _inverse(
        self, mass: complex, sheet: int, count: int, settings: Settings
    ) -> tuple[Any, Any]:
        """At Im M ≤ 0."""
        own = self.thresholds
        if sheet == 2 and not own.has_cut:
            raise ValueError(
                "sheet=2 needs a threshold at a real mass, which unequal quarks with complex poles "
                "do not have; use sheet=1"
            )
        if own.is_blurred and mass.real > own.top and -mass.imag < _BETWEEN_CUTS * own.scale:
            raise InaccessibleError(
                "it lies between the two cuts of quarks that are all but equal; make them equal"
            )
        nearest = np.clip(mass.real, own.lowest, own.top)
        if abs(mass - nearest) < _FURTHEST * own.scale:
            kappa = own.kappa(mass) * (1 if sheet == 1 else -1)
            continuation = self._continuation(self._size(count, settings), settings.threads)
            values, errors = continuation.eigenvalues(kappa, count)
            if np.isfinite(errors[0]):
                return 1 / values, errors / (
                    np.abs(values) * np.fmax(np.abs(values) - errors, 1e-300)
                )
        raise InaccessibleError(
            f"nothing is known there, as no path bends round the quarks' poles at Re M = "
            f"{own.top:.5g} GeV, and the fits that continue past them disagree; move nearer"
        )

    def inverse_eigenvalues(
        self, sqrt_t: ComplexArray, sheet: Any, count: int, settings: Settings
    ) -> Estimate:
        """At a list of energies."""
        values, errors = (np.full((len(sqrt_t), count), np.nan, kind) for kind in (complex, float))
        reasons = np.full(values.shape, _REASON, object)
        for i, own in enumerate(sqrt_t.tolist()):
            mass = 2 * complex(abs(own.imag), -abs(own.real))
            try:
                found, errors[i] = self._inverse(
                    mass, one_of("sheet", sheet, (1, 2)), count, settings
                )
                values[i] = found.conj() if own.real * own.imag < 0 else found
            except InaccessibleError as error:
                if not settings.keep_going:
                    shown = mass if mass.imag else mass.real
                    raise InaccessibleError(f"M = {shown:.10g} is out of reach: {error}") from None
                reasons[i] = str(error)
        return Estimate(values, errors, errors <= settings.rtol * np.abs(values), reasons)

    def states(self, wanted: int, settings: Settings) -> list[State]:
        """So many, or all that can be told. More amplitudes never change an earlier one."""
        kept: list[State] = []
        for eigenvalues in itertools.count(_SPARE, _SPARE):
            size = self._size(eigenvalues, settings)
            if size not in self._states:
                continuation = self._continuation(size, settings.threads)
                self._states[size] = states_of(continuation, size.states)
            found = self._states[size]
            if len(found) < len(kept) or not all(map(_is_same, kept, found)):
                break
            # A complex pair takes two eigenvalues.
            served = sum(np.cumsum([own.eigenvalues for own in found]) <= eigenvalues + 1)
            kept += found[len(kept) : served]
            if len(kept) >= wanted or served == len(found):
                break
        return kept[:wanted]

    def rules_out(self, number: int) -> bool:
        """Whether the state is known to have no real mass below the threshold."""
        found = next(iter(self._states.values()), None)
        if found is None or number >= _SPARE:
            return False
        return any(own.mass.real > self.thresholds.top for own in found[: number + 1])

    def refusal(self, found: list[State], number: int) -> InaccessibleError:
        """For a state that is not known among those that were found."""
        own, known = self.thresholds, sum(state.is_known for state in found)
        if number < len(found) and found[number].mass.real < own.lowest + 1e-9:
            return InaccessibleError(
                f"it is massless or a tachyon, or lies below {own.lowest:.3g} GeV; see poles()"
            )
        return InaccessibleError(
            f"the fits that continue past the quarks' poles at {own.top:.4g} GeV locate "
            f"{known} state{'s' * (known != 1)}, and nothing is known of the next; they "
            f"reach at most to {own.furthest:.3g} GeV"
            + ", and poles() with a window may reach further"
            * self._meson.is_entire()
        )

    def state(self, number: int, settings: Settings) -> State:
        """Raises InaccessibleError unless it is known."""
        found = self.states(number + 1, settings)
        if number < len(found) and found[number].is_known:
            return found[number]
        raise self.refusal(found, number)

    def _with(self, state: State) -> Continuation:
        size = next(size for size, own in self._states.items() if state in own)
        return self._continuations[size]

    def eigenvalue_of(self, state: State) -> int:
        """Its place by decreasing real part."""
        return int(np.abs(self._with(state).guesses[0].values(state.kappa) - 1).argmin())

    @staticmethod
    def estimate(state: State, rtol: float) -> Estimate:
        """That of its mass."""
        return _labelled(state.mass, state.error, rtol * abs(state.mass))

    def anatomy(self, state: State, parity: str, rtol: float) -> tuple[int | None, Estimate]:
        """The sign of its norm, and the share of each orbital."""
        sign, shares, errors = anatomy_of(self._with(state), state)
        real = not state.mass.imag
        found = _labelled(shares.real if real else shares, errors, rtol)
        if state.sheet == 2 or (real and not sign):
            return None, found
        return real * sign * (1 if parity == "-" else -1), found
