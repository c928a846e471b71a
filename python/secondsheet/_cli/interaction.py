"""The flags that name the interaction between quarks."""

import argparse
from typing import Any

from .._systems.qcd.gluons import NAMED, Gluon, named_interaction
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
