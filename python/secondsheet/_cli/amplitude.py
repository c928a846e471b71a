"""The on-shell amplitude: a partial wave, the vertex, or the whole at given angles."""

import argparse
import itertools
from typing import Any

from .._base.arguments import ComplexArray
from .._base.estimate import Estimate
from .._equation.options import Options
from .._equation.system import system_with
from .model_options import add_model, add_wave, energies_from, models_from
from .options import real_value
from .points import add_points, print_rows, solve_rows


def configure(parser: argparse.ArgumentParser) -> None:
    add_model(parser)
    which = parser.add_mutually_exclusive_group()
    add_wave(which)
    which.add_argument("--cos-theta", type=real_value, nargs="+", help="T_on at these angles")
    which.add_argument("--vertex", action="store_true", help="the on-shell vertex")
    add_points(parser)


def _rows(arguments: argparse.Namespace, model: Any) -> list[dict[str, Any]]:
    name = "amplitude" if arguments.cos_theta else "vertex" if arguments.vertex else "partial_wave"
    observable = getattr(system_with(name, model), name)
    wave = model._labels(arguments.l, arguments.wave)

    def solve(sqrt_t: ComplexArray, options: Options) -> Estimate:
        found: Estimate = (
            observable(sqrt_t[:, None], arguments.cos_theta, sheet=arguments.sheet, **options)
            if arguments.cos_theta
            else observable(sqrt_t, sheet=arguments.sheet, **wave, **options)
        )
        return found

    labels = [{"cos_theta": y} for y in arguments.cos_theta or []] or [wave]
    if pairs := list(itertools.product(model._channel_labels, repeat=2)):
        labels = [wave | {"final": final, "initial": initial} for final, initial in pairs]
    energies = energies_from(arguments, model)
    return solve_rows(arguments, energies, solve, ({"c": model.c, **label} for label in labels))


def run(arguments: argparse.Namespace) -> None:
    rows = [row for model in models_from(arguments) for row in _rows(arguments, model)]
    print_rows(
        arguments, rows, "T_on" if arguments.cos_theta else "vertex" if arguments.vertex else "f_l"
    )
