"""The inside of a bound state: its radius, form factor and light-front wave function."""

import argparse
import itertools
from typing import Any

import numpy as np

from .._base.estimate import Estimate, parts
from .._equation.system import system_with
from .model_options import add_model, models_from
from .options import add_json, real_value


def configure(parser: argparse.ArgumentParser) -> None:
    add_model(parser)
    add = parser.add_argument
    add("--state", type=int, default=0, help="which bound pole of the s wave, from the lowest (0)")
    add("--mass", type=real_value, help="instead of a pole, the ground state of this mass")
    add("--q2", type=real_value, nargs="+", default=[0.5, 2, 20], help="values of Q², over m²")
    add("--x", type=real_value, nargs="+", default=[0.1, 0.3, 0.5], help="light-front shares")
    add("--k-perp", type=real_value, nargs="+", default=[0, 1], help="transverse momenta, over m")
    add("--charges", type=real_value, nargs=2, default=[1, 0], help="of the two particles (1 0)")
    add("--rtol", type=real_value, default=1e-6, help="relative tolerance (1e-6)")
    add_json(parser)


def _state(arguments: argparse.Namespace, model: Any) -> tuple[Any, float]:
    """The state, and the error of its mass."""
    bound_state = system_with("bound_state", model).bound_state
    if arguments.mass is not None:
        return bound_state(mass=arguments.mass, rtol=arguments.rtol), 0.0
    poles = [pole for pole in model.poles(sheet=1) if pole.kind == "bound"]
    if not 0 <= arguments.state < len(poles):
        raise ValueError(
            f"--state is {arguments.state}, but the model has {len(poles)} bound states; "
            "raise --c, or give --mass"
        )
    pole = poles[arguments.state]
    return bound_state(pole, rtol=arguments.rtol), 2 * pole.error * model.unit


def _rows(arguments: argparse.Namespace, model: Any) -> list[dict[str, Any]]:
    state, error = _state(arguments, model)
    x, k, q2, charges = arguments.x, arguments.k_perp, arguments.q2, arguments.charges
    tables: dict[str, tuple[dict[str, Any], Estimate]] = {
        "mass": ({}, Estimate(state.mass, error)),
        "coupling": ({}, state.coupling()),
        "valence_probability": ({}, state.valence_probability()),
        "radius_squared": ({}, state.radius_squared(charges=charges)),
        "form_factor": ({"q2": q2}, state.form_factor(q2, charges=charges)),
        "distribution_amplitude": ({"x": x}, state.distribution_amplitude(x)),
        "longitudinal_distribution": ({"x": x}, state.longitudinal_distribution(x)),
        "transverse_distribution": ({"k_perp": k}, state.transverse_distribution(k)),
        "light_front": ({"x": x, "k_perp": k}, state.light_front(np.c_[x], k)),
    }
    return [
        {"quantity": name, "q2": None, "x": None, "k_perp": None}
        | dict(zip(axes, place, strict=True))
        | {"value": found[index] if axes else found}
        for name, (axes, found) in tables.items()
        for place, index in zip(
            itertools.product(*axes.values()), np.ndindex(found.shape), strict=True
        )
    ]


def run(arguments: argparse.Namespace) -> None:
    models = models_from(arguments)
    rows = [
        ({"c": c} if len(models) > 1 else {}) | row
        for c, model in models
        for row in _rows(arguments, model)
    ]
    if arguments.json:
        arguments.report.json([row | parts(row["value"]) for row in rows])
    else:
        arguments.report.records(rows, False)
