"""Masses of baryons from the Faddeev equation of three quarks, in GeV.

Without flags, those of the nucleon and the Δ in the Maris-Tandy model.
"""

import argparse
import math
from fractions import Fraction
from typing import Any

from .._base.arguments import integer
from .._base.progress import progress
from .._systems.files import load_model
from .._systems.three_body.baryons import Baryon
from .._systems.three_body.faddeev import MAX_STATES
from .interaction import add_interaction, add_tolerance, check_no_flags, quarks_of, tolerance_of
from .options import add_json, real_value


def _isospin(text: str) -> float:
    try:
        return float(Fraction(text[:20].replace("e", "?").replace("E", "?")))
    except (ValueError, ZeroDivisionError):
        raise argparse.ArgumentTypeError(f"{text!r} is not a number such as 0 or 1/2") from None


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--model", metavar="FILE.toml", help="a baryon's file, for the interaction and the quarks")
    add_interaction(parser)
    add("--quarks", type=real_value, nargs="+", metavar="MASS", help="one or three masses (light)")
    add("--jp", nargs="+", help="out of 1/2+ 1/2- 3/2+ 3/2- (1/2+ 3/2+)")
    add("--isospin", type=_isospin, help="such as 1/2, or 0 for the Λ (that of N, Δ or Σ)")
    add("--states", type=int, default=1, help="how many states of each (1)")
    add("--shares", action="store_true", help="give the shares of the s, p and d waves too")
    add_tolerance(parser, Baryon._RTOL)
    add_json(parser)


def _baryons(arguments: argparse.Namespace) -> list[Baryon]:
    given = {} if arguments.isospin is None else {"isospin": arguments.isospin}
    if arguments.model is None:
        quarks = quarks_of(arguments, 3)
        return [Baryon(quarks, jp, **given) for jp in arguments.jp or ("1/2+", "3/2+")]
    check_no_flags(arguments)
    if not isinstance(model := load_model(arguments.model), Baryon):
        raise ValueError(f'{arguments.model} is no baryon; it needs system = "baryon"')
    return [model.replace(jp=jp, **given) for jp in arguments.jp or [model.jp]]


def _row(baryon: Baryon, state: int, arguments: argparse.Namespace) -> dict[str, Any]:
    options = tolerance_of(arguments)
    row = {"jp": baryon.jp, "state": state, "mass": baryon.mass(state, **options)}
    if arguments.shares:
        options["rtol"] = min(10 * arguments.rtol, 0.1)
        row |= baryon.orbital_shares(state, **options)
    return row


def run(arguments: argparse.Namespace) -> None:
    states = range(integer("states", arguments.states, 1, MAX_STATES))
    wanted = [(baryon, state) for baryon in _baryons(arguments) for state in states]
    rows = [_row(*own, arguments) for own in progress(wanted, "solving")]
    names = {} if arguments.json else {"jp": "J^P", "mass": "mass [GeV]"}
    shown = [{names.get(name, name): own for name, own in row.items()} for row in rows]
    arguments.report.records(shown, arguments.json)
    for row in rows:
        if math.isnan(row["mass"].error) and not arguments.json:
            arguments.report.note(f"{row['jp']}: {row['mass'].reason}.")
