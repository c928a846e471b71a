"""Continue the samples in a file by a rational function, and list its poles.

The file has a column for z and one for f, or columns for their real and imaginary parts,
and may have columns of errors. The poles that matter most to the data come first.
"""

import argparse
from typing import Any

import numpy as np

from .._base import arguments as check
from .._pade.data_columns import ROLES, parse_roles
from .._pade.data_file import DataFile, read_data_file
from .._pade.noise import most_important_first
from .._pade.rational_fit import FITS, RationalFit, rational_fit
from .._pade.samples import LARGEST, NamedRows
from .._pade.schlessinger import MAX_DIGITS, Schlessinger
from . import options
from .output import Report


def configure(parser: argparse.ArgumentParser) -> None:
    """Add the command's flags."""
    add = parser.add_argument
    add("file", metavar="FILE", help="a text file with one sample a line")
    add("--columns", metavar="LIST", help=f"what each column holds, out of {','.join(ROLES)}")
    add("--decimal", choices=("point", "comma"), help="the decimal mark, if it is not evident")
    add(
        "--at",
        type=options.complex_value,
        nargs="+",
        action="extend",
        default=[],
        metavar="Z",
        help="evaluate the fit here",
    )
    add("--fit", choices=FITS, default=FITS[0], help="the continued fraction, or SciPy's AAA")
    add("--rtol", type=options.real_value, help="the relative accuracy of the data (1e-13)")
    add(
        "--noise",
        type=options.real_value,
        metavar="SIGMA",
        help="the absolute error of f, for a least-squares fit; 0 ignores the columns of errors",
    )
    add("--digits", type=int, help="read the file and build the fraction with this many digits")
    add("--symmetric", action="store_true", help="impose f(z*) = f(z)*")
    options.add_json(parser)


def _noise(data: DataFile, arguments: argparse.Namespace) -> float | list[float] | None:
    """--noise, or else the file's errors, unless another flag states the accuracy instead."""
    if arguments.noise is not None:
        return check.real_number("--noise", arguments.noise, 0, LARGEST) or None
    overruled = arguments.columns is None and (arguments.rtol, arguments.digits) != (None, None)
    return data.errors if data.errors and any(data.errors) and not overruled else None


def _fit(data: DataFile, noise: Any, arguments: argparse.Namespace) -> RationalFit:
    places = [f"line {line} of {arguments.file}" for line in data.lines]
    rtol, symmetric = arguments.rtol, arguments.symmetric
    if rtol is not None:
        check.real_number("--rtol", rtol, 0, check.MAX_RTOL)
    if arguments.digits is None:
        z, f = ([complex(number) for number in column] for column in (data.z, data.f))
        return rational_fit(
            arguments.fit, NamedRows(z, places), f, rtol=rtol, noise=noise, symmetric=symmetric
        )
    if arguments.fit != "schlessinger":
        raise ValueError("--digits works only with --fit schlessinger")
    if noise is not None:
        raise ValueError("--digits is for precise data; leave out --noise and any column err")
    import mpmath

    context = mpmath.MPContext()
    context.dps = check.integer("--digits", arguments.digits, 16, MAX_DIGITS)
    z, f = ([context.mpc(x.real, x.imag or 0) for x in column] for column in (data.z, data.f))
    return Schlessinger(NamedRows(z, places), f, rtol=rtol, digits=context.dps, symmetric=symmetric)


def _print(report: Report, result: dict[str, Any]) -> None:
    report.note(f"{result['samples']} samples, read as {','.join(result['columns'])}")
    counts = (len(result[key]) for key in ("poles", "roots", "spurious_poles"))
    report.note("poles: {}, roots: {}, spurious pairs left out: {}".format(*counts))
    if isinstance(result["noise"], list):
        report.note("least-squares fit, weighted by the columns of errors")
    elif result["noise"]:
        report.note(f"least-squares fit, for a noise of {result['noise']:g}")
    elif "err" in result["columns"]:
        report.note("the columns of errors are not used")
    if noise := result["followed_noise"]:
        report.note(f"the fit is following noise of about {noise:.1g}; try --noise {noise:.1g}")
    importances = [f"{importance:.2g}" for importance in result["importances"]]
    for header, columns in (
        (["pole", "residue", "importance"], [result["poles"], result["residues"], importances]),
        (["root"], [result["roots"]]),
        (["z", "f(z)"], [result["at"], result["values"]]),
    ):
        if rows := list(zip(*columns, strict=True)):
            report.note()
            report.table(header, rows)


def run(arguments: argparse.Namespace) -> None:
    """Fit the file and print the result."""
    roles = None if arguments.columns is None else parse_roles(arguments.columns)
    data = read_data_file(arguments.file, roles=roles, decimal=arguments.decimal)
    noise = _noise(data, arguments)
    fit = _fit(data, noise, arguments)
    at = np.array(arguments.at, dtype=complex)
    importances = fit.importances()
    order = most_important_first(importances)
    result: dict[str, Any] = {
        "samples": len(data.z),
        "columns": data.roles,
        "fit": arguments.fit,
        "noise": noise,
        "followed_noise": fit.followed_noise(),
        "poles": fit.poles()[order],
        "residues": fit.residues()[order],
        "importances": importances[order],
        "roots": fit.roots(),
        "spurious_poles": fit.spurious_poles(),
        "at": at,
        "values": np.asarray(fit(at), dtype=complex),
    }
    if arguments.json:
        arguments.report.json(result)
    else:
        _print(arguments.report, result)
