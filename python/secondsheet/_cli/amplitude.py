"""The on-shell amplitude: a partial wave, the vertex, or the whole at given angles."""

import argparse
from typing import Any

from .._base.arguments import ComplexArray
from .._base.estimate import Estimate
from .._equation.options import Options
from .._systems.scalars import Model
from .model_options import add_model, energies_from, models_from
from .options import real_value
from .points import add_points, print_rows, solve_rows


def configure(parser: argparse.ArgumentParser) -> None:
    add_model(parser)
    which = parser.add_mutually_exclusive_group()
    which.add_argument("--l", type=int, default=0, help="the partial wave f_l (the default, l = 0)")
    which.add_argument("--cos-theta", type=real_value, nargs="+", help="T_on at these angles")
    which.add_argument("--vertex", action="store_true", help="the on-shell vertex")
    add_points(parser)


def _rows(arguments: argparse.Namespace, model: Model) -> list[dict[str, Any]]:
    def solve(sqrt_t: ComplexArray, options: Options) -> Estimate:
        if arguments.cos_theta:
            return model.amplitude(
                sqrt_t[:, None], arguments.cos_theta, sheet=arguments.sheet, **options
            )
        observable = model.vertex if arguments.vertex else model.partial_wave
        return observable(sqrt_t, l=arguments.l, sheet=arguments.sheet, **options)

    labels = [{"cos_theta": y} for y in arguments.cos_theta or []] or [{"l": arguments.l}]
    energies = energies_from(arguments, model)
    return solve_rows(arguments, energies, solve, ({"c": model.c, **label} for label in labels))


def run(arguments: argparse.Namespace) -> None:
    rows = [row for model in models_from(arguments) for row in _rows(arguments, model)]
    print_rows(
        arguments, rows, "T_on" if arguments.cos_theta else "vertex" if arguments.vertex else "f_l"
    )
