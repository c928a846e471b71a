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
    parser.add_argument(
        "--wave", nargs="+", help="with spin, states such as 3S1; 3S1-3D1 gives the mixing angle"
    )
    parser.add_argument("--channel", help="of coupled channels, by name or number (the lightest)")
    add_solver(parser)
    add_json(parser)


def run(arguments: argparse.Namespace) -> None:
    records, rows = [], []
    waves = [
        (model, model._labels(l, wave))
        for model in models_from(arguments)
        for l in arguments.l
        for wave in arguments.wave or [None]
    ]
    for model, wave in waves if arguments.channel is not None else ():
        if not model._channel_labels:
            raise ValueError("--channel needs a model file of coupled channels")
        wave["channel"] = arguments.channel
    for model, wave in progress(waves, "solving"):
        mixing = "wave" in wave and len(set(model._scattering(**wave).entry)) > 1
        observable = model.mixing_angle if mixing else model.phase_shift
        shifts = observable(arguments.k, **wave, **options_from(arguments))
        for k, shift in zip(arguments.k, shifts, strict=True):
            eta = math.nan if mixing else math.exp(-2 * shift.value.imag)
            place = {"c": model.c, **wave, "k": k}
            records.append(place | vars(shift) | {"value": complex(shift), "inelasticity": eta})
            shown = format_with_error(eta, 2 * eta * shift.error) if shift.value.imag else "1"
            rows.append([*place.values(), shift, "" if mixing else shown])
    if arguments.json:
        print_json(records)
    else:
        print_table(["c", *waves[0][1], "k", "delta", "eta"], rows)
