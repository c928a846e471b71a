"""The scattering length and the effective range, in 1/m, or in fm if the model has units."""

import argparse

from .._base.errors import InaccessibleError
from .._base.progress import progress
from .._equation.system import system_with
from .model_options import add_model, add_solver, models_from, options_from
from .options import add_json


def configure(parser: argparse.ArgumentParser) -> None:
    add_model(parser)
    parser.add_argument("--wave", help="with spin, an S wave such as 3S1 (the first)")
    parser.add_argument("--channel", help="of coupled channels, by name or number (the lightest)")
    add_solver(parser)
    parser.set_defaults(rtol=1e-6)
    add_json(parser)


def run(arguments: argparse.Namespace) -> None:
    rows = []
    for c, model in progress(models_from(arguments), "solving"):
        wave = {name: own for name, own in model._labels(0, arguments.wave).items() if name != "l"}
        wave |= {} if arguments.channel is None else {"channel": arguments.channel}
        row, where = {"c": c, **wave}, wave | options_from(arguments)
        found = {
            "scattering_length": system_with("scattering_length", model).scattering_length(**where)
        }
        try:
            found["effective_range"] = model.effective_range(**where)
        except InaccessibleError as error:
            arguments.report.note(f"For c = {c:g}, {error}.")
        for name, own in found.items():
            row |= {f"{name} [fm]": model.in_fm(own)} if model.units else {name: own}
        rows.append(row)
    arguments.report.records(rows, arguments.json)
