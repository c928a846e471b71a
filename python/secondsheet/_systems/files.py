"""Models as TOML files, whose keys are the arguments of their classes."""

from __future__ import annotations

import cmath
import dataclasses
import difflib
import json
import os
import re
import reprlib
import tomllib
import unicodedata
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

from .._base.arguments import one_of
from .._base.errors import warn_caller
from .._base.number_text import parse_number
from .._base.text_file import read_text
from .._equation.system import System
from .channels.model import CoupledChannels
from .kernels import Exchange, Gaussian, Term
from .propagator import Propagator
from .qcd.diquarks import Diquark
from .qcd.flavours import Flavours
from .qcd.gluons import NAMED, Gluon, named_interaction
from .qcd.mesons import Meson
from .qcd.quarks import AnyQuark, PoleQuark, Quark
from .scalars import Model
from .separable import BarePole, Contact, Separable
from .spin.fermions import Fermions, FermionScalar
from .three_body.baryons import Baryon
from .three_body.scalars import ThreeScalars
from .three_bosons.model import ThreeBosons

MAX_BYTES = 100_000
# The time that tomllib takes grows as the square of a dotted key's length.
MAX_LINE = 2000

_COMMON = ("system", "exchanges", "masses", "units", "partition")
_GLUON = ("width", "strength", "scale", "z2_squared")
_QUARK_PAIR = ("system", "jpc", "interaction", *_GLUON, "partition", "quarks", "units")
_KEYS = {
    "scalars": ("beta", "c", *_COMMON, "propagators", "identical"),
    "fermions": (*_COMMON, "antiparticle"),
    "fermion-scalar": _COMMON,
    "flavours": ("system", "units", "interaction", *_GLUON, "quarks", "ladders"),
    "channels": ("system", "masses", "units", "names", "fermion", "exchanges"),
    "meson": _QUARK_PAIR,
    "diquark": _QUARK_PAIR,
    "three-bosons": ("system", "a", "inverse_a", "particle_mass", "units"),
    "three-scalars": ("system", "exchanges", "particle_mass", "units"),
    "baryon": ("system", "jp", "isospin", "interaction", *_GLUON, "quarks", "units"),
}
_SEPARABLE: dict[str, type[Separable]] = {"contact": Contact, "bare-pole": BarePole}
_OUTSIDE_TEXT = re.compile(r"""("(?:\\.|[^"\\])*"|'[^']*'|#.*)|[^\x00-\x7f]""")
"""A text or a comment as its group, or else a character past ASCII."""
_TYPESET = str.maketrans(
    dict.fromkeys("\N{MINUS SIGN}\N{EN DASH}\N{HYPHEN}\N{NON-BREAKING HYPHEN}", "-")
    | dict.fromkeys("\N{THIN SPACE}\N{NARROW NO-BREAK SPACE}", " ")
)
"""What comes with a number that is copied from a paper."""
_Part = TypeVar("_Part")


def _check_keys(table: dict[str, Any], known: Sequence[str]) -> None:
    for key in table:
        if key in known:
            continue
        owners = [name for name, keys in _KEYS.items() if key in keys]
        if owners and "system" not in known:
            hint = "move it above the first [table]"
        elif key in ("mass", "masses") and "quarks" in known:
            hint = "give each mass in a table headed [[quarks]]"
        elif key in ("mass", "masses") and "particle_mass" in known:
            hint = "three identical particles have a particle_mass"
        elif key in ("beta", "c", "cutoff", "coupling", "width", "kappa") and "exchanges" in known:
            hint = "give it in a table headed [[exchanges]]"
        elif owners:
            systems = " or ".join(f'"{owner}"' for owner in owners)
            hint = f"it goes with system = {systems}, and the keys here are {', '.join(known)}"
        elif close := difflib.get_close_matches(key.lower(), known, n=1):
            hint = f"did you mean {close[0]!r}?"
        else:
            hint = f"the keys here are {', '.join(known)}"
        raise ValueError(f"unknown key {reprlib.repr(key)}; {hint}")


def _complex_list(key: str, value: object) -> list[complex]:
    numbers = []
    for item in value if isinstance(value, list) else [value]:
        number = parse_number(str(item).translate(_TYPESET))
        if isinstance(item, list | dict) or not (number and cmath.isfinite(complex(number))):
            raise ValueError(
                f'{key} must hold numbers, or complex ones in quotes as in "1+0.3i", '
                f"not {reprlib.repr(item)}"
            )
        numbers.append(complex(number))
    return numbers


def _exchange(table: dict[str, Any]) -> Term:
    if "function" in table:
        raise ValueError("a file cannot hold a function; make that Kernel in Python")
    if "kind" in table:
        kind = _SEPARABLE[one_of("kind", table["kind"], tuple(_SEPARABLE))]
        fields = dataclasses.fields(kind)
        _check_keys(table, ("kind", *(field.name for field in fields)))
        for field in fields:
            if field.default is dataclasses.MISSING and field.name not in table:
                raise ValueError(f"the key {field.name} is missing")
        return kind(**{key: value for key, value in table.items() if key != "kind"})
    if {"l", "wave"} & set(table):
        raise ValueError('l and wave belong to a term of kind = "contact" or "bare-pole"')
    gaussian = "width" in table and not {"beta", "mass"} & set(table)
    if "width" in table and not gaussian:
        raise ValueError(
            "width makes a Gaussian, which has no beta or mass; give each its own table"
        )
    own = (
        ("width",)
        if gaussian
        else ("beta", "mass", "cutoff", "crossed", "kappa", "longitudinal", "isovector", "width")
    )
    _check_keys(table, (*own, "c", "coupling", "kind"))
    return Gaussian(**table) if gaussian else Exchange(**table)


def _propagator(table: dict[str, Any]) -> Propagator:
    _check_keys(table, ("poles", "residues"))
    if "poles" not in table:
        raise ValueError("the key poles is missing")
    return Propagator(**{key: _complex_list(key, value) for key, value in table.items()})


def _tables(key: str, value: object, build: Callable[[dict[str, Any]], _Part]) -> list[_Part]:
    tables = value if isinstance(value, list) else [value]
    parts = []
    for number, table in enumerate(tables, 1):
        if not isinstance(table, dict):
            raise ValueError(f"{key} must be tables headed [[{key}]], not {reprlib.repr(value)}")
        try:
            parts.append(build(table))
        except (ValueError, TypeError) as error:
            raise ValueError(f"[[{key}]] number {number}: {error}") from None
    return parts


def _two_body(build: Callable[..., System], table: dict[str, Any]) -> System:
    if "exchanges" in table:
        table["exchanges"] = _tables("exchanges", table["exchanges"], _exchange)
    elif build is not Model:
        raise ValueError("the model has no kernel; add a table headed [[exchanges]]")
    if build is CoupledChannels and "masses" not in table:
        raise ValueError("the key masses is missing; list the pairs, as in [[1, 1], [1.2, 1.2]]")
    if "propagators" in table:
        listed = _tables("propagators", table["propagators"], _propagator)
        table["propagators"] = listed[0] if len(listed) == 1 else listed
    return build(**table)


def _gluon(table: dict[str, Any]) -> Gluon:
    if "interaction" not in table:
        raise ValueError(f"the key interaction is missing; it is one of {', '.join(NAMED)}")
    name = one_of("interaction", table["interaction"], tuple(NAMED))
    return named_interaction(name, {key: table[key] for key in _GLUON if key in table})


def _quark(usual: Gluon, table: dict[str, Any]) -> AnyQuark:
    _check_keys(table, ("mass", "poles", "vector", "scalar", "z2", "interaction", *_GLUON))
    own = {key: value for key, value in table.items() if key not in ("interaction", *_GLUON)}
    force = usual if len(own) == len(table) else _gluon(table)
    if ("mass" in own) == ("poles" in own) or ("mass" in own and len(own) > 1):
        raise ValueError("a quark has either a mass, or poles with their residues")
    if "mass" in own:
        return Quark(force, own["mass"])
    lists = {key: _complex_list(key, value) for key, value in own.items() if key != "z2"}
    return PoleQuark(force, **lists, z2=own.get("z2", 1.0))


def _usual_gluon(table: dict[str, Any], *needed: str) -> Gluon:
    for key in "interaction", *needed, "quarks":
        if key not in table:
            keys = ", ".join(["interaction", *needed])
            raise ValueError(f"the key {key} is missing; this system has {keys} and [[quarks]]")
    if table.get("units", "GeV") != "GeV":
        raise ValueError(
            f'units must be "GeV" for quarks, not {reprlib.repr(table["units"])}; give all its '
            "numbers in GeV"
        )
    return _gluon(table)


def _quark_pair(build: type[Meson], table: dict[str, Any]) -> Meson:
    force = _usual_gluon(table, "jpc")
    if isinstance(table["quarks"], list) and len(table["quarks"]) not in (1, 2):
        raise ValueError("quarks must be one table for both quarks, or one for each")
    quarks = _tables("quarks", table["quarks"], partial(_quark, force))
    share = table.get("partition")
    return build(quarks[0], quarks[-1], table["jpc"], partition=share, interaction=force)


def _baryon(table: dict[str, Any]) -> Baryon:
    force = _usual_gluon(table, "jp")
    quarks = _tables("quarks", table["quarks"], partial(_quark, force))
    if len(quarks) not in (1, 3):
        raise ValueError("quarks must be one table for all three quarks, or one for each")
    return Baryon(quarks * (3 // len(quarks)), table["jp"], isospin=table.get("isospin"))


def _flavours(table: dict[str, Any]) -> Flavours:
    force = _usual_gluon(table)

    def named(key: str, label: str, read: Callable[[dict[str, Any]], Any]) -> dict[str, Any]:
        def pair(own: dict[str, Any]) -> tuple[str, Any]:
            if not isinstance(own.get(label), str):
                raise ValueError(f"the key {label} is missing, or is no text")
            return own[label], read({name: own[name] for name in own if name != label})

        found = _tables(key, table[key], pair) if key in table else []
        if len(dict(found)) < len(found):
            raise ValueError(f"two of the {key} have the same {label}; give each once")
        return dict(found)

    def ladder(own: dict[str, Any]) -> Gluon:
        _check_keys(own, ("interaction", *_GLUON))
        return _gluon(own)

    return Flavours(
        named("quarks", "name", partial(_quark, force)), named("ladders", "pair", ladder)
    )


def _three_bosons(table: dict[str, Any]) -> ThreeBosons:
    if "units" in table and "particle_mass" not in table:
        warn_caller(
            "the file names its units but has no particle_mass, so results are in units of m"
        )
        del table["units"]
    return ThreeBosons(**table)


_BUILDERS: dict[str, Callable[[dict[str, Any]], System]] = {
    "scalars": partial(_two_body, Model),
    "fermions": partial(_two_body, Fermions),
    "fermion-scalar": partial(_two_body, FermionScalar),
    "channels": partial(_two_body, CoupledChannels),
    "meson": partial(_quark_pair, Meson),
    "diquark": partial(_quark_pair, Diquark),
    "flavours": _flavours,
    "three-bosons": _three_bosons,
    "three-scalars": partial(_two_body, ThreeScalars),
    "baryon": _baryon,
}


def _parse(text: str) -> dict[str, Any]:
    lines = text.replace("\N{NO-BREAK SPACE}", " ").split("\n")
    for number, line in enumerate(lines, 1):
        if len(line) > MAX_LINE:
            raise ValueError(f"line {number} is longer than {MAX_LINE:,} characters; break it")
    lines = [
        _OUTSIDE_TEXT.sub(lambda found: found[1] or found[0].translate(_TYPESET), line)
        for line in lines
    ]
    try:
        return tomllib.loads("\n".join(lines))
    except RecursionError:
        raise ValueError("its lists or tables are nested too deeply") from None
    except tomllib.TOMLDecodeError as error:
        place = str(error).rpartition("(at line ")[2].partition(",")[0]
        line = lines[int(place) - 1].strip() if place.isdecimal() else ""
        shown = f" in {line[:80]!r}" if line else ""
        advice = 'values look like 0.5, true, [1, 2] and "1+0.3i"'
        if strange := [own[0] for own in _OUTSIDE_TEXT.finditer(line) if not own[1]]:
            name = unicodedata.name(strange[0], "character").lower()
            advice = f"type a plain character for the {name} {strange[0]}, as {advice}"
        raise ValueError(f"not valid TOML: {error}{shown}; {advice}") from None


def load_model(path: str | os.PathLike[str]) -> Any:
    """Read a model from a TOML file of up to 100 kB, whose keys are the arguments of its class.

    That is `Model`, unless the key `system` is "fermions", "fermion-scalar", "channels",
    "meson", "diquark", "flavours", "baryon", "three-bosons" or "three-scalars".

    Parameters
    ----------
    path
        The file.

    Returns
    -------
    The model.

    Raises
    ------
    ValueError
        For anything wrong in the file. The message names the key or the line.

    Examples
    --------
    >>> load_model("examples/deuteron.toml").masses
    (938.272, 939.565)
    """
    text = read_text(path, MAX_BYTES)
    try:
        table = _parse(text)
        system = one_of("system", table.pop("system", "scalars"), tuple(_KEYS))
        _check_keys(table, _KEYS[system])
        return _BUILDERS[system](table)
    except (ValueError, TypeError) as error:
        raise ValueError(f"{path}: {error}") from None


def _value_text(value: Any) -> str:
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_value_text, value))}]"
    if isinstance(value, complex):
        return f'"{value.real!r}{value.imag:+}i"'
    return json.dumps(value, ensure_ascii=False) if isinstance(value, bool | str) else repr(value)


def model_text(model: System) -> str:
    """A file from which `load_model` makes an equal model.

    Of a function it holds the name and a few samples, which tell it from another but do not load.
    """
    lines = [f'units = "{model.units}"'] if "units" in model._given else []
    for key, value in model._table().items():
        if isinstance(value, list) and value and isinstance(value[0], dict):
            for table in value:
                lines += [
                    f"[[{key}]]",
                    *(f"{name} = {_value_text(item)}" for name, item in table.items()),
                ]
        elif value is not None:
            lines.append(f"{key} = {_value_text(value)}")
    return "\n".join(lines) + "\n"


def save_model(model: System, path: str | os.PathLike[str], *, comment: str = "") -> None:
    """Write a model file, from which `load_model` makes an equal model.

    Parameters
    ----------
    model
        Any system that holds no function of your own.
    path
        The file, which is replaced if it exists.
    comment
        Lines to put at its top.

    Returns
    -------
    None.

    Examples
    --------
    >>> import tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     save_model(Model(beta=4, c=3), f"{folder}/model.toml")
    ...     load_model(f"{folder}/model.toml") == Model(beta=4, c=3)
    True
    """
    if not isinstance(model, System):
        raise TypeError(f"model must be a Model or another system, not {type(model).__name__}")
    text = model_text(model)
    if re.search("(?m)^function = ", text):
        raise ValueError("a file cannot hold a function; keep this model's parameters instead")
    lines = ("".join(filter(str.isprintable, line)) for line in str(comment).splitlines())
    top = "".join(f"# {line}\n" for line in lines)
    Path(path).write_text(top + text.replace("\n[[", "\n\n[["), "utf-8")
