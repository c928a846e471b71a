"""The Bethe-Salpeter amplitude of a pole, at Euclidean relative momenta in units of m."""

import argparse

import numpy as np

from .._base.arguments import check_size, real_array
from .._equation.system import system_with
from .model_options import add_pole, chosen_pole, models_from, options_from
from .options import add_json, real_value


def configure(parser: argparse.ArgumentParser) -> None:
    add_pole(parser)
    add = parser.add_argument
    add("--k4", type=real_value, nargs="+", default=[0.0], help="relative energies (0)")
    add("--k", type=real_value, nargs="+", default=[0.0, 0.5, 1, 2], help="momenta (0 0.5 1 2)")
    add_json(parser)


def run(arguments: argparse.Namespace) -> None:
    k4, k = np.array(arguments.k4)[:, np.newaxis], real_array("--k", arguments.k, 0)
    check_size("--k4 with --k", k4.size * k.size, 1_000_000)
    radius, rows = np.hypot(k4, k), []
    for c, model in models_from(arguments):
        amplitude = system_with("bethe_salpeter_amplitude", model).bethe_salpeter_amplitude
        psi = amplitude(chosen_pole(arguments, model), **options_from(arguments))
        found = psi(radius**2, k4 / np.where(radius > 0, radius, 1))
        for index in np.ndindex(found.shape):
            place = {"c": c, "k4": float(arguments.k4[index[0]]), "k": float(k[index[1]])}
            named = {"component": psi.components[index[2]]} if psi.components else {}
            rows.append(place | named | {"psi": found[index]})
    arguments.report.records(rows, arguments.json)
