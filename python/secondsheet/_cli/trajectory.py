"""One pole, followed as a parameter of the model changes."""

import argparse

import numpy as np

from .model_options import add_pole, chosen_pole, models_from, options_from
from .options import add_json, real_value


def configure(parser: argparse.ArgumentParser) -> None:
    add_pole(parser)
    parser.add_argument(
        "--vary",
        default="c",
        metavar="NAME",
        help="the parameter, such as beta, c_2, mass_1 or inverse_a (c)",
    )
    parser.add_argument("--to", type=real_value, nargs="+", required=True, help="its values")
    add_json(parser)


def run(arguments: argparse.Namespace) -> None:
    rows = []
    for model in models_from(arguments):
        changes = {arguments.vary: np.array(arguments.to)} | options_from(arguments)
        followed = model.trajectory(chosen_pole(arguments, model), **changes)
        for value, pole in zip(arguments.to, followed, strict=True):
            # A mass moves the unit too.
            unit = (
                model._varied({arguments.vary: value}).unit
                if "mass" in arguments.vary
                else model.unit
            )
            own = pole._row(unit, model.units or "") if pole else {"kind": "lost"}
            rows.append({arguments.vary: value} | own)
    arguments.report.records(rows, arguments.json)
