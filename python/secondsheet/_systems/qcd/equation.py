"""The equation of a quark and an antiquark, and its eigenvalues."""

from __future__ import annotations

import dataclasses
import math
import re
import reprlib
from collections.abc import Callable
from functools import cached_property
from typing import Any, ClassVar, Self, Unpack

import numpy as np
from numpy.typing import ArrayLike

from ... import _core
from ..._base.arguments import (
    complex_array,
    flag,
    integer,
    real_number,
)
from ..._base.estimate import Estimate
from ..._equation.evaluate import (
    Observable,
    evaluate,
    inverted,
    judged,
)
from ..._equation.landmarks import Landmarks
from ..._equation.options import MAX_SQRT_T, Options, Settings, settle
from ..._equation.wave import Wave
from ..common import Solvable
from .gluons import Gluon, checked_interaction
from .in_gev import Hadron
from .misfit import checked_with, warn_of_fit, with_misfit
from .past_threshold import PastThreshold
from .quarks import AnyQuark
from .variations import changed_interaction, changed_quarks, value_of
from .wave import QuarkWave

MAX_J = 4
MAX_STATES = 20
_PARTS = {"value": complex, "error": float, "converged": bool, "reason": object}
_NO_LANDMARKS = Landmarks(((), ()), (0.0, 0.0), (), math.inf)


def quantum_numbers(jpc: object) -> tuple[str, int, int, int]:
    """Its plain spelling, and J, P and C, which is 0 if there is none."""
    if not isinstance(jpc, str):
        raise TypeError(f'jpc must be a name such as "0-+", not {reprlib.repr(jpc)}')
    text = "".join(jpc[:20].replace("\N{MINUS SIGN}", "-").split())
    if not (found := re.fullmatch(f"([0-{MAX_J}])([+-])([+-]?)", text)):
        raise ValueError(
            f'jpc must be J^PC such as "0-+" or "1--", or J^P such as "0-", with J up to {MAX_J}, '
            f"not {reprlib.repr(jpc)}"
        )
    signs = {"+": 1, "-": -1, "": 0}
    return text, int(found[1]), signs[found[2]], signs[found[3]]


class MesonEquation(Hadron, Solvable):
    """All of a `Meson` but its states."""

    _MAX_COUNT = MAX_STATES
    _PARAMETERS = re.compile("quark_mass|mass_[12]|width|strength|scale|partition")
    _PARAMETER_NAMES = "quark_mass, mass_1, mass_2, width, strength, scale and partition"

    _NAME: ClassVar[str] = "meson"
    _COLOUR: ClassVar[float] = 1.0
    """The factor on the ladder."""
    _PARITY: ClassVar[int] = 1
    """Its parity over that of a meson with the same equation."""

    _meson: _core.quarks.Meson
    _known: dict[Any, Any]
    """What has been found, by what it is."""

    quark: AnyQuark
    antiquark: AnyQuark
    jpc: str
    interaction: Gluon
    """That of the ladder."""

    def __init__(
        self,
        quark: AnyQuark,
        antiquark: AnyQuark,
        jpc: str,
        *,
        partition: float | None = None,
        interaction: Gluon | None = None,
    ) -> None:
        for name, one in ("quark", quark), ("antiquark", antiquark):
            if not isinstance(one, AnyQuark):
                raise TypeError(f"{name} must be a Quark or a PoleQuark, not {reprlib.repr(one)}")
        if interaction is None and quark.interaction != antiquark.interaction:
            raise ValueError(
                "quark and antiquark must have the same interaction, unless you give one for the "
                "ladder between them as interaction"
            )
        if interaction is not None:
            checked_interaction(interaction)
        dressing = quark.interaction, antiquark.interaction
        # An equal one has the same kernel, which is then filled once.
        ladder = next((own for own in dressing if own == (interaction or own)), interaction)
        is_own = any(own != ladder for own in dressing)
        jpc, j, parity, conjugation = quantum_numbers(jpc)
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
            interaction=ladder,
            _given=given | {"partition": partition} | ({"interaction": ladder} if is_own else {}),
            _meson=_core.quarks.Meson(
                quark._core,
                antiquark._core,
                j,
                parity * self._PARITY,
                conjugation,
                share,
                ladder._core if ladder and is_own else None,
                self._COLOUR,
            ),
            _known={},
        )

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

    @property
    def _quarks(self) -> tuple[AnyQuark, ...]:
        return self.quark, self.antiquark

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
        first, second = map(tuple, self._meson.poles())
        real = not (first[0].imag or second[0].imag) or self.quark == self.antiquark
        even = abs(self.threshold - first[0].real - second[0].real) < 1e-3 * self.threshold
        return QuarkWave(
            self._meson,
            Landmarks((first, second), (0.0, 0.0), (), self._meson.range()),
            1.0,
            int(self.jpc[0]),
            name=self.jpc,
            components=self.components,
            reach=self._meson.reach(),
            two_sheets=self._meson.is_entire() and real and even,
        )

    def _value_of(self, name: str) -> float:
        if name == "partition":
            raise ValueError("no pole moves with the partition; follow another parameter")
        return value_of(name, self._quarks, self.interaction)

    def _holder_of(self, wave: str | None, channel: Any) -> Self:
        if channel is not None:
            raise ValueError("a Meson has one pair of quarks; leave channel out, or use Flavours")
        if (key := ("wave", wave)) not in self._known:
            self._known[key] = self if wave is None else self.replace(jpc=wave)
        own: Self = self._known[key]
        return own

    def _warn_of_doubts(self) -> None:
        warn_of_fit(self._misfit)

    def replace(self, **changes: Any) -> Self:
        """A copy with some of the constructor's arguments changed.

        It also takes `quark_mass` for both quarks, `mass_1` or `mass_2` for one, and the
        interaction's `width`, `strength` or `scale`. If the ladder has an interaction of its own,
        those three change that alone.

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
        given, force = dict(self._given), changed_interaction(self.interaction, changes)
        if "interaction" in given:
            given["interaction"], force = force or self.interaction, None
        given["quark"], given["antiquark"] = changed_quarks(self._quarks, force, changes)
        return type(self)(**(given | changes))

    def _table(self) -> dict[str, Any]:
        quarks = dict.fromkeys((self.quark, self.antiquark))
        return (
            {"system": self._NAME, "jpc": self.jpc, "partition": self._given["partition"]}
            | self.interaction._table()
            | {"quarks": [quark._table_beside(self.interaction) for quark in quarks]}
        )

    def _key(self) -> tuple[Any, ...]:
        return self._NAME, *self._given.values()

    def __repr__(self) -> str:
        share = self._given["partition"]
        rest = "" if share is None else f", partition={share!r}"
        rest += f", interaction={self.interaction!r}" * ("interaction" in self._given)
        return f"{self._NAME.title()}({self.quark!r}, {self.antiquark!r}, {self.jpc!r}{rest})"

    @property
    def _misfit(self) -> float:
        return float(max(self._given[name]._misfit for name in ("quark", "antiquark")))

    @cached_property
    def _original(self) -> Self | None:
        """With the quarks that were fitted. Pickles of 0.4.0 do not hold those."""
        quarks = [self._given[name] for name in ("quark", "antiquark")]
        first, second = (quark._original if quark._misfit else quark for quark in quarks)
        if not (first and second) or (self.jpc[2:] and first != second):
            return None
        return self.replace(quark=first, antiquark=second)

    def _with_misfit(
        self, solve: Callable[[Self, Settings], Estimate], settings: Settings
    ) -> Estimate:
        return with_misfit([self], solve, settings)

    def _checked(self, estimate: Estimate, settings: Settings) -> Estimate:
        return checked_with(self._misfit, estimate, settings.rtol)

    @cached_property
    def _past(self) -> PastThreshold:
        # With the automatic partition both quarks reach their poles together.
        own = self if self._given["partition"] is None else self.replace(partition=None)
        key = own.quark, own.antiquark, own.interaction, max(int(own.jpc[0]), 2)
        return PastThreshold(own._meson, key)

    def _inverse_anywhere(
        self, sqrt_t: ArrayLike, settings: Settings, continued: bool, **where: Any
    ) -> Estimate:
        """From a path where there is one, unless all is to be `continued`."""
        points, sheet = complex_array("sqrt_t", sqrt_t, MAX_SQRT_T), where["sheet"]
        fitted = np.full(points.shape, continued)
        if not (continued or settings.contour or settings.direct or not points.size):
            height = np.abs(points.imag)
            # Finding the reach takes longer than a solve far below it.
            if sheet == 2 or self._meson.may_be_out_of_reach(float(height.max())):
                fitted = (height > self._real_reach()) | (
                    sheet == 2 and not self._meson.is_entire()
                )

        def solved(which: Any, own: Settings) -> Estimate:
            name, values = where.get("given") or ("sqrt_t", points)
            options = where | {"given": (name, np.asarray(values)[which])}
            observable = Observable.inverse_eigenvalues
            return evaluate(self._wave(), observable, points[which], own, **options)

        if not fitted.any():
            return solved(..., settings)
        shape = (*points.shape, where["count"])
        whole = {name: np.empty(shape, kind) for name, kind in _PARTS.items()}

        def put(which: Any, found: Estimate) -> None:
            for name, array in whole.items():
                array[which] = getattr(found, name)

        put(~fitted, solved(~fitted, settings))
        if self._meson.is_continued() and not continued and (sheet == 1 or self._meson.is_entire()):
            put(fitted, solved(fitted, dataclasses.replace(settings, keep_going=True)))
            fitted = fitted & np.isnan(whole["error"]).any(axis=-1)
        put(fitted, self._past.inverse_eigenvalues(points[fitted], sheet, shape[-1], settings))
        return Estimate(**whole)

    def _real_reach(self) -> float:
        """The Im √t past which a path must bend, or there is none."""
        return min(self._meson.reach(), self._meson.threshold())

    def _judged_inverse(
        self, sqrt_t: ArrayLike, settings: Settings, continued: bool = False, **where: Any
    ) -> Estimate:
        def solve(meson: Self, own: Settings) -> Estimate:
            return meson._inverse_anywhere(sqrt_t, own, continued, **where)

        found = self._with_misfit(solve, settings)
        return judged(found.value, found.error, settings.rtol, found) if self._misfit else found

    def _inverse(
        self, wave: Wave, sqrt_t: ArrayLike, count: int, sheet: Any, settings: Settings
    ) -> Estimate:
        found = self._judged_inverse(sqrt_t, settings, count=count, sheet=sheet)
        return self._checked(found, settings)

    def eigenvalues(
        self,
        mass: ArrayLike,
        count: int = 1,
        *,
        sheet: int = 1,
        continued: bool = False,
        **options: Unpack[Options],
    ) -> Estimate:
        """λ at each mass in GeV, by decreasing real part, along a last axis of length `count`.

        A mass may be complex, as M - iΓ/2, and a real one means t + i0. Past the `threshold` λ is
        complex, and `sheet=2` lies across the cut that starts there. Where no path bends round the
        quarks' poles, as with a tail, λ comes from rational fits and prints as "continued".

        Parameters
        ----------
        mass
            The masses, in GeV.
        count
            How many.
        sheet
            The Riemann sheet.
        continued
            Whether to use those fits even where there is a path, as a check of them.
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
            self.sqrt_t(mass=masses),
            settings,
            flag("continued", continued),
            count=count,
            sheet=sheet,
            given=given,
        )
        return self._checked(inverted(found), settings)
