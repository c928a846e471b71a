"""Three quarks in the colour singlet."""

from __future__ import annotations

import re
import reprlib
from collections.abc import Sequence
from functools import cached_property
from typing import Any, Self, Unpack

import numpy as np

from ... import _core
from ..._base.arguments import real_number
from ..._base.estimate import Estimate
from ..._equation.evaluate import combined, judged
from ..._equation.options import Options
from ..qcd.diquarks import Diquark
from ..qcd.gluons import Gluon
from ..qcd.in_gev import Hadron
from ..qcd.quarks import AnyQuark
from ..qcd.spectrum import Level
from ..qcd.variations import changed_interaction, changed_quarks, value_of
from .faddeev import FaddeevEquation
from .flavours import FlavourSpace, flavour_space

_SHARES_RTOL: Options = {"rtol": 1e-2}
_VERY_UNEQUAL = (
    ". Each quark carries a third of the mass, so quarks of very different masses, as in udc, ssc "
    "or ccb, cannot be solved"
)
_LANES = "++", "--", "(+-)", "[+-]"


def _spin_and_parity(jp: object) -> str:
    if not isinstance(jp, str):
        raise TypeError(f'jp must be a name such as "1/2+", not {reprlib.repr(jp)}')
    text = "".join(jp[:20].replace("\N{MINUS SIGN}", "-").split())
    if not re.fullmatch("[13]/2[+-]", text):
        raise ValueError(f'jp must be "1/2+", "1/2-", "3/2+" or "3/2-", not {reprlib.repr(jp)}')
    return text


def _three_quarks(given: object) -> tuple[AnyQuark, ...]:
    quarks = tuple(given) if isinstance(given, list | tuple) else (given,) * 3
    if len(quarks) != 3 or not all(isinstance(own, AnyQuark) for own in quarks):
        raise TypeError(f"quarks must be one Quark or a list of three, not {reprlib.repr(given)}")
    if len({own.interaction for own in quarks}) > 1:
        raise ValueError("quarks must all have the same interaction, which also binds them")
    if any(own._misfit for own in quarks):
        raise ValueError(
            "quarks holds a fit, whose error a baryon cannot cover; use the Quark itself, or take "
            "the fit as your model with .detached()"
        )
    return quarks


def _is_symmetric(kinds: Sequence[AnyQuark], jp: str, isospin: float | None) -> bool:
    """Whether the state of that isospin is symmetric in its equal quarks."""
    if isospin is None:
        return len(kinds) > 1 or jp[0] == "3"
    if len(kinds) == 1:
        allowed, what = {0.5: False, 1.5: True}, "1/2 or 3/2 for equal quarks"
        if jp[0] == "3":
            allowed[0] = True  # As in Ω. With J = 1/2 it would be mistaken for Λ.
    elif len(kinds) == 3:
        allowed, what = {}, "left out for three different quarks"
    elif kinds[0].mass_function(0, rtol=1e-4).value < kinds[1].mass_function(0, rtol=1e-4).value:
        allowed, what = {0: False, 1: True}, "0 or 1 for two light quarks and a heavier one"
    else:
        allowed, what = {0.5: True}, "1/2 for one light quark and two heavier ones"
    if isospin not in allowed:
        raise ValueError(f"isospin must be {what}, not {isospin:g}")
    return allowed[isospin]


class Baryon(Hadron, FaddeevEquation):
    """The covariant Faddeev equation of three quarks, which has a baryon where λ = 1.

    It has every Dirac structure, and no diquark approximation. All is in GeV, so that `sqrt_t` is
    iM/2. The default `rtol` is 1e-3.

    Parameters
    ----------
    quarks
        One `Quark` for all three, or a list of three. They may also be given one by one.
    jp
        "1/2+", "1/2-", "3/2+" or "3/2-".
    isospin
        For equal quarks 1/2 or 3/2, and by default that of N for J = 1/2 and of Δ for 3/2. Three
        of one flavour, such as Ω, are like Δ. Two light quarks and a heavier one have 1 as in Σ,
        which is the default, or 0 as in Λ.

    Examples
    --------
    >>> from secondsheet import qcd
    >>> print(f"{qcd.Baryon(qcd.Quark(qcd.MarisTandy(), mass=0.0037), '1/2+').mass():.2f}")
    0.95
    """

    __module__ = "secondsheet.qcd"
    _NAME = "baryon"
    _ROUGH_DEGREE = 6
    _PARAMETERS = re.compile("quark_mass|mass_[123]|width|strength|scale")
    _PARAMETER_NAMES = "quark_mass, mass_1, mass_2, mass_3, width, strength and scale"

    quarks: tuple[AnyQuark, ...]
    jp: str
    interaction: Gluon
    _kinds: tuple[AnyQuark, ...]
    """The different quarks. One that comes twice is the first."""
    _is_symmetric: bool

    def __init__(self, quarks: Any, jp: Any, *more: Any, isospin: float | None = None) -> None:
        if len(more) not in (0, 2):
            raise TypeError("a Baryon takes one quark or three, and then jp; give isospin by name")
        quarks, jp = ([quarks, jp, more[0]], more[1]) if more else (quarks, jp)
        quarks, jp = _three_quarks(quarks), _spin_and_parity(jp)
        isospin = None if isospin is None else real_number("isospin", isospin)
        kinds = tuple(sorted(dict.fromkeys(quarks), key=quarks.count, reverse=True))
        vars(self).update(
            quarks=quarks,
            jp=jp,
            interaction=quarks[0].interaction,
            _kinds=kinds,
            _is_symmetric=_is_symmetric(kinds, jp, isospin),
            _given={"quarks": quarks, "jp": jp, "isospin": isospin},
        )

    @cached_property
    def _space(self) -> FlavourSpace:
        return flavour_space(len(self._kinds), self._is_symmetric)

    @property
    def flavours(self) -> tuple[str, ...]:
        """The flavours of the three quarks, along that axis of the `amplitude`.

        The different quarks are a, b and c, with any that comes twice as a. A is a's partner in
        isospin, so the proton has "aaA" for uud.
        """
        return self._space.words

    @cached_property
    def diquarks(self) -> tuple[Diquark, ...]:
        """The lightest diquarks that its pairs can form. They bound the continuum."""
        pairs: dict[frozenset[int], Diquark] = {}
        # The scalar one is the lighter, and a pair that is odd in flavour has it.
        for sign, (first, second, _) in sorted(
            zip(self._space.signs, self._space.kinds, strict=True)
        ):
            jp = "0+" if first != second else "0++" if sign < 0 else "1+-"
            if (key := frozenset((first, second))) not in pairs:
                pairs[key] = Diquark(self._kinds[first], self._kinds[second], jp)
        return tuple(pairs.values())

    @property
    def _range(self) -> float:
        return self.interaction._core.range

    @property
    def _name(self) -> str:
        return self.jp

    @property
    def _ground_state_hint(self) -> str:
        return _VERY_UNEQUAL if len(self._kinds) > 1 else ""

    @property
    def _entries(self) -> int:
        return 64 * len(self._space.states)

    @cached_property
    def _components(self) -> tuple[str, ...]:
        return tuple(
            f"s={spin} l={l} j={two_j}/2 {_LANES[lane]}{'+-'[third < 0]} flavour {flavour}"
            for spin, l, two_j, flavour, lane, third in self._cores[0].resting_entries()
        )

    def _parts(self) -> tuple[_core.three_body.Numbers, Any, Sequence[_core.solve.Solvable]]:
        parity = 1 if self.jp[-1] == "+" else -1
        return (
            _core.three_body.Numbers(1, int(self.jp[0]), parity, self._space.for_core()),
            _core.three_body.three_quarks([own._core for own in self._kinds], self._space.kinds[0]),
            [own._meson for own in self.diquarks],
        )

    def _spread(self, found: Estimate) -> Estimate:
        states = self._space.states
        own = found[..., np.arange(self._entries).reshape(len(states), 4, 4, 4)]
        value, error = (
            np.einsum("fw,...fabc->...wabc", *pair)
            for pair in ((states, own.value), (np.abs(states), own.error))
        )
        return combined(found, value, error)

    def orbital_shares(self, state: int = 0, **options: Unpack[Options]) -> dict[str, Estimate]:
        """The shares of the s, p, d and f waves in the norm of a state, in its rest frame.

        They add up to 1, but since the norm's integrand is not positive, one can be negative.

        Parameters
        ----------
        state
            The number of the state, from 0.
        options
            `rtol`, which is absolute and 0.01 by default, and the other common `Options`.

        Returns
        -------
        A dictionary from the letters of the total orbitals to single estimates.

        Examples
        --------
        >>> quark = qcd.Quark(qcd.MarisTandy(), mass=0.0037)
        >>> list(qcd.Baryon(quark, "1/2+").orbital_shares())
        ['s', 'p', 'd']
        """
        settings = self._settle(_SHARES_RTOL | options)

        def solve() -> Estimate:
            found = self._at_mass(state, settings, self._cores[0].shares)
            return judged(found.value.real, found.error, settings.rtol, found, 1)

        shares = self._solved(solve, (4,), settings)
        return {name: shares[l] for l, name in enumerate("spd" + "f" * (self.jp[0] == "3"))}

    @property
    def _quarks(self) -> tuple[AnyQuark, ...]:
        return self.quarks

    def _level(self, state: int, options: Options) -> Level:
        return Level(("", ""), self.jp, state, self.mass(state, **options), None, self.threshold)

    def _value_of(self, name: str) -> float:
        return value_of(name, self.quarks, self.interaction)

    def replace(self, **changes: Any) -> Self:
        """A copy with some of the constructor's arguments changed.

        It also takes `quark_mass` for all three quarks, `mass_1`, `mass_2` or `mass_3` for one, and
        the interaction's `width`, `strength` or `scale`.

        Parameters
        ----------
        changes
            The new values, by name.

        Returns
        -------
        A new baryon.

        Examples
        --------
        >>> nucleon = qcd.Baryon(qcd.Quark(qcd.Gaussian(), mass=0.005), "1/2+")
        >>> [quark.mass for quark in nucleon.replace(mass_3=0.115).quarks]
        [0.005, 0.005, 0.115]
        """
        if "c" in changes:
            raise ValueError("a Baryon has no c; change its interaction's strength or scale")
        quarks = changed_quarks(
            self.quarks, changed_interaction(self.interaction, changes), changes
        )
        given = self._given | {"quarks": quarks}
        # One isospin means different symmetries for equal quarks and for unequal ones.
        if len(set(quarks)) != len(self._kinds) and not changes.keys() & {"isospin", "quarks"}:
            if self._is_symmetric == _is_symmetric(self._kinds, self.jp, None):
                given["isospin"] = None
            elif len(set(quarks)) == 1:
                given["isospin"] = 0.5
            else:
                raise ValueError(
                    f"isospin {given['isospin']:g} does not say which baryon this becomes as its "
                    "quarks come to differ; give the new isospin too"
                )
        return type(self)(**(given | changes))

    def _table(self) -> dict[str, Any]:
        quarks = self._kinds if len(self._kinds) == 1 else self.quarks
        return (
            {"system": self._NAME, "jp": self.jp, "isospin": self._given["isospin"]}
            | self.interaction._table()
            | {"quarks": [quark._table() for quark in quarks]}
        )

    def _key(self) -> tuple[Any, ...]:
        return self._NAME, self.quarks, self.jp, self._is_symmetric

    def __repr__(self) -> str:
        quarks = self._kinds[0] if len(self._kinds) == 1 else list(self.quarks)
        isospin = self._given["isospin"]
        return f"Baryon({quarks!r}, {self.jp!r}{f', isospin={isospin!r}' * (isospin is not None)})"
