"""Phase shifts and inelasticities, against the momentum or the energy."""

import argparse
import math

from .._base.estimate import Estimate, parts
from .._base.progress import progress
from .._base.tables import Absent
from .._equation.system import system_with
from .._equation.units import in_degrees
from .model_options import add_model, add_solver, models_from, options_from
from .options import add_json, real_value


def configure(parser: argparse.ArgumentParser) -> None:
    add_model(parser)
    energy = parser.add_mutually_exclusive_group(required=True)
    for flag, meaning in (
        ("--k", "momenta in the centre-of-mass frame, over m"),
        ("--mass", "total masses, in the model's units"),
        ("--lab-energy", "kinetic energies of the first particle on the second, in those units"),
    ):
        energy.add_argument(flag, type=real_value, nargs="+", metavar="X", help=meaning)
    parser.add_argument("--degrees", action="store_true", help="degrees rather than radians")
    parser.add_argument("--l", type=int, nargs="+", default=[0], help="the partial waves (0)")
    parser.add_argument(
        "--wave", nargs="+", help="with spin, states such as 3S1; 3S1-3D1 gives the mixing angle"
    )
    parser.add_argument("--channel", help="of coupled channels, by name or number (the lightest)")
    add_solver(parser)
    add_json(parser)


def run(arguments: argparse.Namespace) -> None:
    records, rows = [], []
    ((axis, energies),) = (
        (name, own) for name in ("k", "mass", "lab_energy") if (own := getattr(arguments, name))
    )
    waves = [
        (c, system_with("phase_shift", model), model._labels(l, wave))
        for c, model in models_from(arguments)
        for l in arguments.l
        for wave in arguments.wave or [None]
    ]
    channel = {} if arguments.channel is None else {"channel": arguments.channel}
    for c, model, labels in progress(waves, "solving"):
        wave, mixing = labels | channel, len(set(model._on_shell(None, **labels).entry)) > 1
        observable = model.mixing_angle if mixing else model.phase_shift
        shifts = observable(**{axis: energies}, **wave, **options_from(arguments))
        for energy, radians in zip(energies, shifts, strict=True):
            eta = math.nan if mixing else math.exp(-2 * radians.value.imag)
            shift = in_degrees(radians, arguments.degrees)
            place = {"c": c, **wave, axis: energy}
            records.append(place | parts(shift) | {"value": complex(shift), "inelasticity": eta})
            error = 2 * eta * radians.error * bool(radians.value.imag)
            kept = Absent() if mixing else Estimate(eta, error, shift.converged)
            rows.append([*place.values(), shift, kept])
    if arguments.json:
        arguments.report.json(records)
    else:
        arguments.report.table(["c", *waves[0][2], *channel, axis, "delta", "eta"], rows)
