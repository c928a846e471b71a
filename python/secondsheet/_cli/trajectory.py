"""One pole, followed as a parameter of the model changes."""

import argparse

import numpy as np

from .._base.tables import Row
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
    rows: list[Row] = []
    models, report = models_from(arguments), arguments.report

    def start(name: str) -> str:
        """The column for a flag, which differs from that for the values of --to."""
        return f"start_{name}" if name == arguments.vary else name

    report.labels = {start(name): own for name, own in report.labels.items()}
    for c, model in models:
        changes = {arguments.vary: np.array(arguments.to)} | options_from(arguments)
        followed = model.trajectory(chosen_pole(arguments, model), **changes)
        label = {start("c"): c} if len(models) > 1 else {}
        rows += [label | dict(row) for row in model.table(followed)._rows()]
    report.records(rows, arguments.json)
