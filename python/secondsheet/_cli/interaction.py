"""The flags that name quarks and their interaction."""

import argparse
from typing import Any

from .._equation.options import Options
from .._systems.files import load_model
from .._systems.qcd.diquarks import Diquark
from .._systems.qcd.gluons import NAMED, Gluon, named_interaction
from .._systems.qcd.mesons import Meson
from .._systems.qcd.quarks import Quark
from .options import real_value

MASSES = {
    "maris-tandy": {"u": 0.0037, "s": 0.085, "c": 0.83, "b": 3.7},
    "qin-chang": {"u": 0.0034, "s": 0.082, "c": 0.8, "b": 3.6},
    "gaussian": {"u": 0.005, "s": 0.115, "c": 1.13, "b": 4.4},
}
"""The usual ones for each interaction's defaults, in GeV."""
_PARAMETERS = "width", "scale", "strength", "z2_squared"


def add_interaction(parser: argparse.ArgumentParser) -> None:
    """Add those flags."""
    add = parser.add_argument
    add("--interaction", choices=NAMED, help="(maris-tandy)")
    add("--width", type=real_value, help="the interaction's width in GeV")
    add("--scale", type=real_value, help="that of maris-tandy or qin-chang, in GeV")
    add("--strength", type=real_value, help="that of the gaussian, in 1/GeV²")
    add("--z2-squared", action="store_const", const=True, help="keep Z₂² in the kernel")


def _given(arguments: argparse.Namespace) -> dict[str, Any]:
    return {name: value for name in _PARAMETERS if (value := getattr(arguments, name)) is not None}


def check_no_flags(arguments: argparse.Namespace) -> None:
    """Refuse them beside a model file."""
    if _given(arguments) or arguments.interaction or arguments.quarks:
        raise ValueError("--model holds the interaction and the quarks; leave out their flags")


def interaction_of(arguments: argparse.Namespace) -> Gluon:
    """The one that they name."""
    return named_interaction(arguments.interaction or "maris-tandy", _given(arguments))


def add_quarks(parser: argparse.ArgumentParser) -> None:
    """Add the flags that `mesons_of` reads, but for --jpc."""
    add = parser.add_argument
    add("--model", metavar="FILE.toml", help="a meson's file, for the interaction and the quarks")
    add_interaction(parser)
    add("--quarks", type=real_value, nargs="+", metavar="MASS", help="one or two masses (light)")
    add("--diquarks", action="store_true", help="two quarks, whose --jpc are such as 0+ and 1+")


def add_tolerance(parser: argparse.ArgumentParser, rtol: float) -> None:
    """Add --rtol with this default, --threads and --on-error."""
    add = parser.add_argument
    add("--rtol", type=real_value, default=rtol, help="relative tolerance (%(default)g)")
    add("--threads", type=int, help="how many threads (all cores)")
    add(
        "--on-error",
        choices=("raise", "nan"),
        default="raise",
        help="stop at a value that is out of reach, or print nan for it",
    )


def tolerance_of(arguments: argparse.Namespace) -> Options:
    """The options from those flags."""
    return {"rtol": arguments.rtol, "threads": arguments.threads, "on_error": arguments.on_error}


def quarks_of(arguments: argparse.Namespace, count: int) -> list[Quark]:
    """So many, from --quarks and the interaction's flags."""
    force = interaction_of(arguments)
    masses = arguments.quarks or [MASSES[force._NAME]["u"]]
    if len(masses) not in (1, count):
        raise ValueError(f"--quarks takes one mass for all {count} quarks, or one for each")
    made = {mass: Quark(force, mass) for mass in dict.fromkeys(masses)}
    return [made[mass] for mass in masses] * (count // len(masses))


def mesons_of(arguments: argparse.Namespace) -> list[Meson]:
    """One for each of --jpc. By default these are the file's, or else spin 0 and 1."""
    if arguments.model is not None:
        check_no_flags(arguments)
        if not isinstance(model := load_model(arguments.model), Meson):
            raise ValueError(f'{arguments.model} is no meson; it needs system = "meson"')
        if arguments.diquarks and not isinstance(model, Diquark):
            raise ValueError(f'--diquarks needs system = "diquark" in {arguments.model}')
        return [model.replace(jpc=jpc) for jpc in arguments.jpc or [model.jpc]]
    quarks = quarks_of(arguments, 2)
    kind, usual = (Diquark, ["0++", "1+-"]) if arguments.diquarks else (Meson, ["0-+", "1--"])
    usual = usual if quarks[0] == quarks[1] else [jpc[:2] for jpc in usual]
    return [kind(quarks[0], quarks[1], jpc) for jpc in arguments.jpc or usual]
