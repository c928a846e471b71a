"""Phase shifts in radians, and inelasticities, at centre-of-mass momenta in units of m."""

import argparse
import math

from .._base.estimate import format_with_error
from .._base.progress import progress
from .model_options import add_model, add_solver, models_from, options_from
from .options import add_json, real_value
from .output import print_json, print_table


def configure(parser: argparse.ArgumentParser) -> None:
    add_model(parser)
    parser.add_argument("--k", type=real_value, nargs="+", required=True, help="the momenta")
    parser.add_argument("--l", type=int, nargs="+", default=[0], help="the partial waves (0)")
    add_solver(parser)
    add_json(parser)


def run(arguments: argparse.Namespace) -> None:
    records, rows = [], []
    waves = [(model, l) for model in models_from(arguments) for l in arguments.l]
    for model, l in progress(waves, "solving"):
        shifts = model.phase_shift(arguments.k, l=l, **options_from(arguments))
        for k, shift in zip(arguments.k, shifts, strict=True):
            eta = math.exp(-2 * shift.value.imag)
            place = {"c": model.c, "l": l, "k": k}
            records.append(place | vars(shift) | {"value": complex(shift), "inelasticity": eta})
            shown = format_with_error(eta, 2 * eta * shift.error) if shift.value.imag else "1"
            rows.append([*place.values(), shift, shown])
    if arguments.json:
        print_json(records)
    else:
        print_table(["c", "l", "k", "delta", "eta"], rows)
