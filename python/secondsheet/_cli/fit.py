"""Fit the parameters of a model file to phase shifts, and to single numbers.

Parameters are named as in a scan, and start from the file's values. Ctrl-C ends the fit, and still
shows and saves the best model so far.
"""

import argparse
import re
from pathlib import Path
from typing import Any

from .._base.estimate import Estimate
from .._base.tables import Absent
from .._fit.datum import Datum
from .._fit.phases import read_phases
from .._fit.result import Fit
from .._fit.run import INTERRUPTED, fit
from .._systems.files import load_model
from .options import add_json, real_value
from .picture import check_picture

_IN_M = re.compile(r"(beta|cutoff|width|bare_mass)(_\d+)?(,.*)?")


def _free(text: str) -> tuple[str, float | None, tuple[float | None, float | None]]:
    name, _, given = text.partition("=")
    numbers = [real_value(own) if own.strip() else None for own in given.split(":")]
    if len(numbers) not in (1, 3):
        raise argparse.ArgumentTypeError(f"{text!r} is not NAME, NAME=START or NAME=START:LOW:HIGH")
    return name, numbers[0], (numbers[1], numbers[2]) if numbers[1:] else (None, None)


def _datum(text: str) -> Datum:
    found = re.fullmatch(r"(\w+)(?:\[(.+)\])?=([^:]+)(?::(.+))?", text)
    if not found:
        raise argparse.ArgumentTypeError(f"{text!r} is not QUANTITY[WAVE]=VALUE:ERROR")
    quantity, wave, value, error = found.groups()
    where: dict[str, Any] = (
        {"l": int(wave)} if wave and wave.isascii() and wave.isdecimal() else {"wave": wave}
    )
    if wave and ":" in wave:
        where["channel"], _, where["wave"] = wave.partition(":")
    try:
        return Datum(quantity, real_value(value), real_value(error) if error else None, **where)
    except ValueError as problem:
        raise argparse.ArgumentTypeError(str(problem)) from None


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("tables", nargs="*", metavar="TABLE", help="files of phase shifts in degrees")
    add("--model", required=True, metavar="FILE.toml", help="the model to start from")
    add(
        "--free",
        type=_free,
        nargs="+",
        action="extend",
        required=True,
        metavar="NAME[=START:LOW:HIGH]",
        help="the parameters to fit, such as c_2 or cutoff=8:2:; cutoff_2,cutoff_3 ties two",
    )
    add(
        "--datum",
        type=_datum,
        nargs="+",
        action="extend",
        default=[],
        metavar="QUANTITY[WAVE]=VALUE:ERROR",
        help="binding_energy, mass, scattering_length or effective_range; lengths are in fm if the "
        "model names its units; for mesons also decay_constant, with [1--] or [s-u:0-]",
    )
    add(
        "--columns",
        nargs="+",
        metavar="NAME[=WAVE]",
        help="use only these columns, read as these waves",
    )
    add(
        "--between",
        type=real_value,
        nargs=2,
        metavar=("LOW", "HIGH"),
        help="use only these energies",
    )
    add("--decimal", choices=("point", "comma"), help="the decimal mark, if it is not evident")
    add("--save", metavar="FILE.toml", help="write the fitted model")
    add("--plot", dest="figure", metavar="FILE", help="draw the data, curves and residuals")
    add(
        "--residuals",
        action="store_true",
        help="list each datum beside the model, not the parameters",
    )
    add("--max-evaluations", type=int, default=200, help="how many models to try (%(default)s)")
    add("--rtol", type=real_value, default=1e-4, help="relative tolerance (%(default)g)")
    add("--threads", type=int, help="how many threads (all cores)")
    add_json(parser)


def _data(arguments: argparse.Namespace) -> list[Any]:
    pairs = (own.partition("=") for own in arguments.columns or [])
    columns = {name: wave or name for name, _, wave in pairs} or None
    tables = [
        read_phases(own, columns=columns, decimal=arguments.decimal) for own in arguments.tables
    ]
    if arguments.between:
        tables = [own.between(*arguments.between) for own in tables]
    if not (tables or arguments.datum):
        raise ValueError("there are no data; name a table before the flags, or give --datum")
    if arguments.figure and not tables:
        raise ValueError("--plot draws tables, and there is none; leave it out")
    return [*tables, *arguments.datum]


def _report(found: Fit, arguments: argparse.Namespace) -> None:
    report, residuals = arguments.report, list(found.residuals()._rows())
    if arguments.json:
        names = "values", "errors", "covariance", "chi2", "dof", "converged", "notes", "evaluations"
        report.json({name: getattr(found, name) for name in names} | {"residuals": residuals})
        return
    rows = [dict(row) for row in found._rows()]
    units, unit = found.model.units, found.model.unit
    if units and unit != 1 and any(map(_IN_M.fullmatch, found.values)):
        for row in rows:
            own = Estimate(row["value"].value * unit, row["value"].error * unit)
            row[f"value [{units}]"] = own if _IN_M.fullmatch(row["parameter"]) else Absent()
    report.records(residuals if arguments.residuals else rows, False)
    report.note(found._caption())


def run(arguments: argparse.Namespace) -> int:
    if arguments.figure is not None:
        check_picture(arguments.figure, as_json=False)
    if arguments.save is not None and (
        Path(arguments.save).is_dir() or not Path(arguments.save).parent.is_dir()
    ):
        raise ValueError(f"--save must name a file in a folder that exists, not {arguments.save!r}")
    if len({name for name, *_ in arguments.free}) < len(arguments.free):
        raise ValueError("--free names a parameter twice; give each once")
    found = fit(
        load_model(arguments.model),
        {name: start for name, start, _ in arguments.free},
        *_data(arguments),
        bounds={name: ends for name, _, ends in arguments.free},
        max_evaluations=arguments.max_evaluations,
        rtol=arguments.rtol,
        threads=arguments.threads,
    )
    if arguments.save is not None:
        found.save(arguments.save)
    _report(found, arguments)
    if INTERRUPTED in found.notes:
        return 130
    if arguments.figure is not None:
        from matplotlib.figure import Figure

        found.plot(Figure(layout="constrained")).savefig(arguments.figure, dpi=150)
    return 0
