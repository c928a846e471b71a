"""Inverse eigenvalues of the homogeneous equation; a state lies where one equals c."""

import argparse

from .._base.arguments import integer
from .._equation.options import MAX_COUNT
from .model_options import add_model, add_wave, energies_from, model_from
from .points import add_points, print_rows, solve_rows


def configure(parser: argparse.ArgumentParser) -> None:
    add_model(parser, couplings=False)
    parser.add_argument(
        "--count", type=int, help="how many eigenvalues (3; of a Faddeev equation, 1)"
    )
    add_wave(parser)
    add_points(parser)


def run(arguments: argparse.Namespace) -> None:
    model = model_from(arguments)
    count = model._USUAL_COUNT if arguments.count is None else arguments.count
    count = integer("count", count, 1, MAX_COUNT)
    wave = model._labels(arguments.l, arguments.wave)
    rows = solve_rows(
        arguments,
        energies_from(arguments, model),
        lambda sqrt_t, options: model.inverse_eigenvalues(
            sqrt_t, count, sheet=arguments.sheet, **wave, **options
        ),
        (wave | {"state": state} for state in range(count)),
    )
    print_rows(arguments, rows, "1/lambda")
