"""The on-shell amplitude: a partial wave, the vertex, or the whole at given angles."""

import argparse
import itertools
from typing import Any

import numpy as np

from .._base.arguments import ComplexArray
from .._base.estimate import Estimate
from .._equation.options import Options
from .._equation.system import system_with
from .model_options import add_model, add_wave, at_couplings, energies_from, model_from
from .options import real_value
from .points import add_points, print_rows, solve_rows


def configure(parser: argparse.ArgumentParser) -> None:
    add_model(parser)
    which = parser.add_mutually_exclusive_group()
    add_wave(which)
    which.add_argument("--cos-theta", type=real_value, nargs="+", help="T_on at these angles")
    which.add_argument("--vertex", action="store_true", help="the on-shell vertex")
    add_points(parser)


def _rows(arguments: argparse.Namespace) -> list[dict[str, Any]]:
    """The models differ only in their overall coupling, so one solve serves them all."""
    model = model_from(arguments)
    models = at_couplings(arguments, model)
    name = "amplitude" if arguments.cos_theta else "vertex" if arguments.vertex else "partial_wave"
    observable = getattr(system_with(name, model), name)
    wave = model._labels(arguments.l, arguments.wave)
    c = np.reshape(arguments.c, (-1, 1) if arguments.cos_theta else -1) if arguments.c else None

    def solve(sqrt_t: ComplexArray, options: Options) -> Estimate:
        common = {"sheet": arguments.sheet, **options} | ({} if c is None else {"c": c})
        found: Estimate = (
            observable(sqrt_t[:, None, None], arguments.cos_theta, **common)
            if arguments.cos_theta
            else observable(sqrt_t[:, None], **wave, **common)
        )
        return found

    labels = [{"cos_theta": y} for y in arguments.cos_theta or []] or [wave]
    if pairs := list(itertools.product(model._channel_labels, repeat=2)):
        labels = [wave | {"final": final, "initial": initial} for final, initial in pairs]
    every = [{"c": own, **label} for own, _ in models for label in labels]
    rows = solve_rows(arguments, energies_from(arguments, model), solve, every)
    # By coupling first.
    order = sorted(range(len(rows)), key=lambda i: i % len(every) // len(labels))
    return [rows[i] for i in order]


def run(arguments: argparse.Namespace) -> None:
    rows = _rows(arguments)
    print_rows(
        arguments, rows, "T_on" if arguments.cos_theta else "vertex" if arguments.vertex else "f_l"
    )
