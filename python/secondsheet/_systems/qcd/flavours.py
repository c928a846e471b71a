"""Quarks of several flavours, and all the mesons that they form."""

from __future__ import annotations

import itertools
import re
import reprlib
import warnings
from collections.abc import Iterable, Mapping
from types import MappingProxyType
from typing import Any, NoReturn, Self, Unpack

from ..._base.arguments import integer
from ..._base.errors import AccuracyWarning, warn_accuracy
from ..._base.progress import progress
from ..._equation.options import Options, settle
from .equation import MAX_STATES, quantum_numbers
from .gluons import Gluon, checked_interaction
from .in_gev import InGeV
from .mesons import Meson
from .quarks import AnyQuark
from .spectrum import USUAL_WAVES, Level, Spectrum

MAX_FLAVOURS = 8
_NAME = "[A-Za-z]{1,12}"

Pair = tuple[str, str]


class Flavours(InGeV):
    """Named quarks, from which `meson` makes each meson and `spectrum` a table of them. In GeV.

    Its parameters, for `replace` and for `fit`, are named after the flavours. `mass_c` is a quark's
    mass, `scale_c` belongs to the interaction that dresses it, and `scale_c_u` to a ladder. `scale`
    alone changes the first quark's interaction wherever that stands. The same goes for `width` and
    `strength`.

    Parameters
    ----------
    quarks
        Each `Quark` or `PoleQuark`, by a name of letters such as "u".
    ladders
        The interaction for some pairs, such as "c u". Two quarks that are dressed by the same one
        need none.

    Examples
    --------
    >>> force = qcd.MarisTandy()
    >>> light = qcd.Flavours({"u": qcd.Quark(force, 0.0037), "s": qcd.Quark(force, 0.085)})
    >>> print(f"{light.meson('s u', '0-').mass(rtol=1e-4):.3f}")
    0.501
    """

    __module__ = "secondsheet.qcd"

    _PARAMETERS = re.compile(f"mass_{_NAME}|(width|strength|scale)(_{_NAME}){{0,2}}")
    _PARAMETER_NAMES = "mass_F, and width, strength and scale alone or with _F or _F_G for flavours"

    quarks: Mapping[str, AnyQuark]
    ladders: Mapping[Pair, Gluon]
    _mesons: dict[tuple[Pair, str], Meson]

    def __init__(
        self, quarks: Mapping[str, AnyQuark], ladders: Mapping[Any, Gluon] | None = None
    ) -> None:
        if not (isinstance(quarks, Mapping) and 0 < len(quarks) <= MAX_FLAVOURS):
            raise TypeError(f"quarks must be a dictionary of 1 to {MAX_FLAVOURS} quarks by name")
        for name, quark in quarks.items():
            if not (isinstance(name, str) and re.fullmatch(_NAME, name)):
                raise ValueError(f"a flavour's name is 1 to 12 letters, not {reprlib.repr(name)}")
            if not isinstance(quark, AnyQuark):
                raise TypeError(f"{name} must be a Quark or a PoleQuark, not {reprlib.repr(quark)}")
        if not isinstance(ladders := ladders or {}, Mapping):
            raise TypeError('ladders must be a dictionary from pairs such as "c u" to interactions')
        state = vars(self)
        state["quarks"] = MappingProxyType(dict(quarks))
        own = {self._pair(pair): checked_interaction(force) for pair, force in ladders.items()}
        if len(own) < len(ladders):
            raise ValueError("ladders names a pair twice; give each once")
        given = {"quarks": dict(quarks), "ladders": own}
        state.update(ladders=MappingProxyType(own), _given=given, _mesons={})

    def _pair(self, pair: object) -> Pair:
        """With the flavour that was listed later first."""
        names: Any = pair
        if isinstance(pair, str):
            names = re.split("[-_ ,]+", pair.strip())
            names = names if len(names) > 1 else [pair] * 2 if pair in self.quarks else list(pair)
        known = list(self.quarks)
        if not (
            isinstance(names, list | tuple)
            and len(names) == 2
            and all(own in known for own in names)
        ):
            raise ValueError(
                f"a pair is two of the flavours {', '.join(known)}, as in "
                f'"{known[-1]} {known[0]}", not {reprlib.repr(pair)}'
            )
        first, second = sorted(names, key=known.index, reverse=True)
        return first, second

    def _wave(self, **labels: Any) -> NoReturn:
        raise ValueError("Flavours hold many mesons; use spectrum, or take one with meson()")

    def meson(self, pair: str | Pair, jpc: str) -> Meson:
        """The meson of two flavours.

        Parameters
        ----------
        pair
            Their names, as in "c u" or ("c", "u"), in either order.
        jpc
            J^PC or J^P. Unequal quarks have no C, and ignore it.

        Returns
        -------
        A `Meson`.

        Examples
        --------
        >>> quarks = {"u": qcd.Quark(qcd.Gaussian(), 0.005), "s": qcd.Quark(qcd.Gaussian(), 0.115)}
        >>> qcd.Flavours(quarks).meson("s u", "1--").jpc
        '1-'
        """
        own, name = self._pair(pair), quantum_numbers(jpc)[0]
        first, second = (self.quarks[flavour] for flavour in own)
        key = own, name if first == second else name[:2]
        if key not in self._mesons:
            if first.interaction != second.interaction and own not in self.ladders:
                raise ValueError(
                    f"{own[0]} and {own[1]} are dressed by different interactions; give ladders "
                    f'one for "{" ".join(own)}"'
                )
            self._mesons[key] = Meson(first, second, key[1], interaction=self.ladders.get(own))
        return self._mesons[key]

    def _holder_of(self, wave: str | None, channel: Any) -> Meson:
        if wave is None or channel is None:
            raise ValueError('name the meson of a datum, as in channel="s u" and wave="0-"')
        return self.meson(channel, wave)

    def spectrum(
        self,
        pairs: Iterable[str | Pair] | None = None,
        waves: Iterable[str] = USUAL_WAVES,
        states: int = 2,
        **options: Unpack[Options],
    ) -> Spectrum:
        """The first states of many mesons. One that cannot be had shows its reason.

        Ctrl-C ends the work, and gives the table so far.

        Parameters
        ----------
        pairs
            The flavours of each, as for `meson`; all by default.
        waves
            Their J^PC; by default those up to J = 2 that are not exotic.
        states
            How many of each.
        options
            `rtol`, which is 1e-4 by default, and the other common `Options`.

        Returns
        -------
        A `Spectrum`.

        Examples
        --------
        >>> light = qcd.Flavours({"u": qcd.Quark(qcd.Gaussian(), 0.005)})
        >>> light.spectrum(waves=["0-+", "1--"], states=1)["name"]
        ['π', 'ρ']
        """
        own: Options = {"rtol": 1e-4, **options, "on_error": "nan"}
        settle(own)
        count = integer("states", states, 1, MAX_STATES)
        every = itertools.combinations_with_replacement(self.quarks, 2)
        listed = every if pairs is None else [pairs] if isinstance(pairs, str) else pairs
        names = [waves] if isinstance(waves, str) else list(waves)
        mesons = {
            (self._pair(pair), meson.jpc): meson
            for pair in listed
            for meson in (self.meson(pair, name) for name in names)
        }
        wanted = [(*key, meson, n) for key, meson in mesons.items() for n in range(count)]
        levels: list[Level] = []
        try:
            # Each mass says for itself whether it has converged.
            with warnings.catch_warnings(action="ignore", category=AccuracyWarning):
                for pair, _, meson, state in progress(wanted, "solving"):
                    levels.append(meson._level(state, own)._replace(pair=pair))
        except KeyboardInterrupt:
            warn_accuracy(f"it was interrupted after {len(levels)} of {len(wanted)} states")
        return Spectrum(levels, len(levels) == len(wanted))

    def _forces_of(self, name: str) -> tuple[str, list[Any]]:
        """The argument that a parameter changes, and the flavours and pairs where it does so."""
        argument, *flavours = name.split("_")
        for unknown in set(flavours) - self.quarks.keys():
            raise ValueError(f"{name} names {unknown}, which is not among {', '.join(self.quarks)}")
        if len(flavours) == 2:
            return argument, [self._pair(flavours)]
        if flavours:
            return argument, flavours
        usual = next(iter(self.quarks.values())).interaction
        forces = {name: own.interaction for name, own in self.quarks.items()} | dict(self.ladders)
        return argument, [place for place, force in forces.items() if force == usual]

    def _force_at(self, place: Any) -> Gluon:
        if isinstance(place, str):
            return self.quarks[place].interaction
        return self.meson(place, "0-").interaction

    def _value_of(self, name: str) -> float:
        argument, (place, *_) = self._forces_of(name)
        table = (
            self.quarks[place]._table() if argument == "mass" else self._force_at(place)._table()
        )
        if argument not in table:
            raise ValueError(f"{name} is no parameter of these quarks and interactions")
        return float(table[argument])

    def replace(self, **changes: Any) -> Self:
        """A copy with other `quarks` or `ladders`, or with some of its parameters changed.

        Parameters
        ----------
        changes
            The new values, by name.

        Returns
        -------
        New flavours.

        Examples
        --------
        >>> light = qcd.Flavours({"u": qcd.Quark(qcd.Gaussian(), 0.005)})
        >>> light.replace(mass_u=0.004).quarks["u"].mass
        0.004
        """
        given = {name: changes.pop(name) for name in self._given if name in changes}
        if given:
            return type(self)(**self._given | given).replace(**changes)
        # A ladder that is not listed starts from its quarks' interaction, so that changes first.
        later = {name: own for name, own in changes.items() if name.count("_") > 1}
        if 0 < len(later) < len(changes):
            first = {name: own for name, own in changes.items() if name not in later}
            return self.replace(**first).replace(**later)
        masses: dict[Any, float] = {}
        arguments: dict[Any, dict[str, float]] = {}
        for name, value in sorted(changes.items(), key=lambda change: change[0].count("_")):
            if not self._PARAMETERS.fullmatch(name):
                raise ValueError(f"{name} is no parameter; there are {self._PARAMETER_NAMES}")
            argument, places = self._forces_of(name)
            for place in places:
                if argument == "mass":
                    masses[place] = value
                else:
                    arguments.setdefault(place, {})[argument] = value
        forces = {place: self._force_at(place)._with(**own) for place, own in arguments.items()}
        # Equal interactions are one object, so that their kernel is made once.
        shared = {force: force for force in forces.values()}
        quarks = dict(self.quarks)
        for name in quarks.keys() & {*masses, *forces}:
            force = shared[forces[name]] if name in forces else quarks[name].interaction
            quarks[name] = quarks[name]._with(force, masses.get(name))
        ladders = {pair: shared[own] for pair, own in forces.items() if isinstance(pair, tuple)}
        return type(self)(quarks, dict(self.ladders) | ladders)

    def _table(self) -> dict[str, Any]:
        usual = next(iter(self.quarks.values())).interaction
        quarks = [{"name": name} | own._table_beside(usual) for name, own in self.quarks.items()]
        ladders = [{"pair": " ".join(pair)} | own._table() for pair, own in self.ladders.items()]
        return (
            {"system": "flavours"} | usual._table() | {"quarks": quarks, "ladders": ladders or None}
        )

    def _key(self) -> tuple[Any, ...]:
        return tuple(self.quarks.items()), frozenset(self.ladders.items())

    def __repr__(self) -> str:
        ladders = f", {dict(self.ladders)!r}" * bool(self.ladders)
        return f"Flavours({dict(self.quarks)!r}{ladders})"
