"""A table of the mesons of several flavours, with their first excitations, in GeV.

Without flags, those of u, s, c and b up to J = 2 in the Maris-Tandy model. A state that cannot be
had shows its reason. Ctrl-C ends the work, and still shows the table so far.
"""

import argparse

from .._systems.files import load_model
from .._systems.qcd.flavours import Flavours
from .._systems.qcd.quarks import Quark
from .._systems.qcd.spectrum import USUAL_WAVES
from .interaction import MASSES, add_interaction, check_no_flags, interaction_of
from .options import add_json, real_value
from .picture import check_picture


def _flavour(text: str) -> tuple[str, float | None]:
    name, sign, mass = text.partition("=")
    return name, real_value(mass) if sign else None


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--model", metavar="FILE.toml", help='a file with system = "flavours"')
    add_interaction(parser)
    add("--quarks", type=_flavour, nargs="+", metavar="NAME[=MASS]", help="the flavours (u s c b)")
    add("--pairs", nargs="+", metavar="PAIR", help="such as u-u c-u (all)")
    add("--jpc", nargs="+", default=USUAL_WAVES, help=f"({' '.join(USUAL_WAVES)})")
    add("--states", type=int, default=2, help="how many states of each (%(default)s)")
    add("--rtol", type=real_value, default=1e-4, help="relative tolerance (%(default)g)")
    add("--threads", type=int, help="how many threads (all cores)")
    add("--latex", action="store_true", help="print the table as LaTeX")
    add("--plot", dest="figure", metavar="FILE", help="also draw a level diagram")
    add_json(parser)


def _flavours(arguments: argparse.Namespace) -> Flavours:
    if arguments.model is not None:
        check_no_flags(arguments)
        if not isinstance(model := load_model(arguments.model), Flavours):
            raise ValueError(f'{arguments.model} needs system = "flavours"')
        return model
    force = interaction_of(arguments)
    usual, quarks = MASSES[force._NAME], {}
    for name, mass in arguments.quarks or dict.fromkeys(usual).items():
        if name in quarks or (mass is None and name not in usual):
            raise ValueError(f"--quarks must name {name} once, and with its mass, as {name}=0.005")
        quarks[name] = Quark(force, usual[name] if mass is None else mass)
    return Flavours(quarks)


def run(arguments: argparse.Namespace) -> int:
    if arguments.latex and (arguments.json or arguments.csv):
        raise ValueError("give only one of --latex, --csv and --json")
    if arguments.figure is not None:
        check_picture(arguments.figure, as_json=False)
    found = _flavours(arguments).spectrum(
        arguments.pairs,
        arguments.jpc,
        arguments.states,
        rtol=arguments.rtol,
        threads=arguments.threads,
    )
    rows = list(found._rows())
    if arguments.latex:
        arguments.report.note(found.to_latex().rstrip())
    elif rows:
        arguments.report.records(rows, arguments.json)
    if arguments.figure is not None and rows:
        from matplotlib.figure import Figure

        found.plot(Figure(layout="constrained")).savefig(arguments.figure, dpi=150)
    return 0 if found.complete else 130
