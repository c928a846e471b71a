"""The scattering length and the effective range, in 1/m, or in fm if the model has units."""

import argparse

from .._base.progress import progress
from .._equation.system import system_with
from .model_options import add_model, add_solver, models_from, options_from
from .options import add_json


def configure(parser: argparse.ArgumentParser) -> None:
    add_model(parser)
    parser.add_argument("--wave", help="with spin, an S wave such as 3S1 (the first)")
    add_solver(parser)
    parser.set_defaults(rtol=1e-6)
    add_json(parser)


def run(arguments: argparse.Namespace) -> None:
    rows = []
    for c, model in progress(models_from(arguments), "solving"):
        wave = {name: own for name, own in model._labels(0, arguments.wave).items() if name != "l"}
        row = {"c": c, **wave}
        system_with("scattering_length", model)
        for name in "scattering_length", "effective_range":
            if hasattr(model, name):
                found = getattr(model, name)(**wave, **options_from(arguments))
                row |= {f"{name} [fm]": model.in_fm(found)} if model.units else {name: found}
        rows.append(row)
    arguments.report.records(rows, arguments.json)
