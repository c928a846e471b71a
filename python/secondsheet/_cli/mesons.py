"""Masses and decay constants of mesons in rainbow-ladder QCD, in GeV.

Without flags, those of the pion and the rho in the Maris-Tandy model.
"""

import argparse
import math
from typing import Any

from .._base.arguments import integer
from .._base.errors import InaccessibleError
from .._base.progress import progress
from .._equation.options import Options
from .._systems.qcd.equation import MAX_STATES
from .._systems.qcd.mesons import Meson
from .interaction import add_quarks, add_tolerance, mesons_of
from .options import add_json


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add_quarks(parser)
    add("--jpc", nargs="+", help="such as 0-+ 1-- 1++, or 0- 1- for unequal quarks (0-+ 1--)")
    add("--states", type=int, default=1, help="how many states of each (1)")
    add("--complex", action="store_true", help="give complex and continued masses too")
    add("--extrapolate", action="store_true", help="extrapolate a mass that is past the poles")
    add_tolerance(parser, 1e-5)
    add_json(parser)


def _row(meson: Meson, state: int, arguments: argparse.Namespace) -> dict[str, Any]:
    options: Options = {"rtol": arguments.rtol, "on_error": "nan", "threads": arguments.threads}
    mass, decay = meson.mass(state, **options), meson.decay_constant(state, **options)
    try:
        if math.isnan(mass.value):
            if not (arguments.complex or arguments.extrapolate):
                raise InaccessibleError(mass.reason)
            mass = (
                meson.complex_mass(state, rtol=arguments.rtol, threads=arguments.threads)
                if arguments.complex
                else meson.extrapolated_mass(state)
            )
    except InaccessibleError:
        if arguments.on_error == "raise":
            raise
    return {"jpc": meson.jpc, "state": state, "mass": mass, "decay_constant": decay}


def run(arguments: argparse.Namespace) -> None:
    states = range(integer("states", arguments.states, 1, MAX_STATES))
    wanted = [(meson, state) for meson in mesons_of(arguments) for state in states]
    rows = [_row(*own, arguments) for own in progress(wanted, "solving")]
    if arguments.json:
        arguments.report.json(rows)
        return
    shown = [list(row.values()) for row in rows]
    arguments.report.table(["J^PC", "state", "mass [GeV]", "decay constant [GeV]"], shown)
    for row in rows:
        if math.isnan(row["mass"].error):
            arguments.report.note(f"The {row['mass'].reason}.")
