"""Bound states, virtual states and resonances, with their errors."""

import argparse
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from .._base.estimate import Estimate
from .._base.progress import progress
from .._base.tables import Absent
from .._equation.system import System
from .._poles.results import ChannelPole, Exclusion, Pole, percentage, rectangle_text, signed
from .model_options import add_model, add_solver, add_wave, models_from, options_from
from .options import add_json, real_value, sheet_value


def configure(parser: argparse.ArgumentParser) -> None:
    add_model(parser)
    add_wave(parser)
    parser.add_argument(
        "--sheet", type=sheet_value, help="search only this sheet: 1 or 2, or III, 21 or all"
    )
    parser.add_argument(
        "--window",
        type=real_value,
        nargs=4,
        metavar=("RE_MIN", "RE_MAX", "IM_MIN", "IM_MAX"),
        help="where to search, in the plane of √t",
    )
    add_solver(parser)
    add_json(parser)


def _columns(model: System) -> dict[str, Any]:
    """With the cells of a search that found nothing."""
    number = Absent(is_complex=True)
    common = {"kind": "none", "sheet": None, "sqrt_t": number, "mass": number}
    if model._channel_labels:
        return common | {"channel": None, "coupling": number, "partial_width": Absent()}
    return common | {"residue": number, "time_parity": None, "norm": None}


def _lines(model: System, pole: Pole) -> list[list[object]]:
    """One for the pole, or one for each of its channels."""
    common = [
        pole.kind,
        pole.sheet,
        Estimate(pole.sqrt_t, pole.error, pole.converged),
        Estimate(pole.mass * model.unit, 2 * pole.error * model.unit, pole.converged),
    ]
    if channels := _channels(pole, model.unit):
        return [
            [*common, *own] for own in zip(model._channel_labels, *channels.values(), strict=True)
        ]
    signs = signed(pole.time_parity), signed(pole.norm_sign)
    return [[*common, Estimate(pole.residue, pole.residue_error), *signs]]


def _channels(pole: Pole, unit: float) -> dict[str, Estimate]:
    """A coupled pole's couplings and partial widths, for m = `unit`."""
    if not isinstance(pole, ChannelPole):
        return {}
    found = {"couplings": pole.couplings, "partial_widths": pole.partial_widths}
    return {
        name: Estimate(own.value * unit, own.error * unit, own.converged, own.reason)
        for name, own in found.items()
    }


def _record(model: System, pole: Pole) -> dict[str, Any]:
    """For JSON: the pole's attributes, all in units of m. A key in other units names them."""
    record = {name: own for name, own in vars(pole).items() if not name.startswith("_")}
    record |= {"mass": pole.mass} | _channels(pole, 1.0)
    if model.units:
        converted = {"mass": pole.mass * model.unit} | _channels(pole, model.unit)
        record |= {f"{name} [{model.units}]": own for name, own in converted.items()}
    return record


def _merged(parts: Iterable[Exclusion]) -> list[Exclusion]:
    """One part for each sheet and kind of reason, round all that have it."""
    groups: dict[tuple[int, str], list[Exclusion]] = {}
    for part in parts:
        groups.setdefault((part.sheet, part.reason.split(", between")[0]), []).append(part)
    merged = []
    for (_, reason), group in groups.items():
        bounds = np.array([part.sqrt_t for part in group])
        (left, low), (right, high) = bounds[..., 0].min(axis=0), bounds[..., 1].max(axis=0)
        merged.append(replace(group[0], reason=reason, sqrt_t=((left, right), (low, high))))
    return merged


def run(arguments: argparse.Namespace) -> None:
    models = models_from(arguments)
    first = models[0][1]
    where = first._labels(arguments.l, arguments.wave)
    where |= {"sheet": arguments.sheet, "window": arguments.window}
    searches = [
        (c, model.poles(**where, **options_from(arguments)))
        for c, model in progress(models, "searching")
    ]
    if arguments.json:
        arguments.report.json(
            [
                {
                    "beta": getattr(first, "beta", None),
                    "c": c,
                    "unit": first.unit,
                    "units": first.units,
                    "poles": [_record(first, pole) for pole in poles],
                    "window": poles.window,
                    "expected": poles.expected,
                    "complete": poles.complete,
                    "searched": poles.searched,
                    "excluded": [vars(part) for part in poles.excluded],
                }
                for c, poles in searches
            ]
        )
        return
    columns = _columns(first)
    rows = [
        [c, *line]
        for c, poles in searches
        for line in [own for pole in poles for own in _lines(first, pole)] or [[*columns.values()]]
    ]
    arguments.report.table(["c", *columns], rows)
    searched = [poles.searched or 0.0 for _, poles in searches]
    shares = " to ".join(
        dict.fromkeys(percentage(share) for share in (min(searched), max(searched)))
    )
    axis = "" if arguments.window else ", and the whole spacelike axis"
    window = rectangle_text(searches[0][1].window)
    arguments.report.note(f"\nSearched {shares} of sqrt_t in {window}{axis}.")
    for reason in dict.fromkeys(pole.residue_reason for _, poles in searches for pole in poles):
        if reason:
            arguments.report.note(f"A residue is missing because {reason}.")
    for c, poles in searches:
        if not poles.complete:
            arguments.report.note(f"The list for c = {c:g} is incomplete.")
    for part in _merged(part for _, poles in searches for part in poles.excluded):
        arguments.report.note(f"Left out {part}.")
