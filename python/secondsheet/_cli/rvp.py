"""Continue the samples in a file by a rational function, and list its poles.

The file has a column for z and one for f, or columns for their real and imaginary parts.
"""

import argparse
from typing import Any

import numpy as np

from .. import _arguments as check
from .._data_columns import ROLES, parse_roles
from .._data_file import DataFile, read_data_file
from .._rational_fit import FITS, RationalFit, rational_fit
from .._samples import checked_samples
from .._schlessinger import MAX_DIGITS, Schlessinger
from . import options, output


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
    add("--digits", type=int, help="read the file and build the fraction with this many digits")
    add("--symmetric", action="store_true", help="impose f(z*) = f(z)*")
    options.add_json(parser)


def _fit(data: DataFile, arguments: argparse.Namespace) -> RationalFit:
    z, f = ([complex(number) for number in column] for column in (data.z, data.f))
    places = [f"line {line} of {arguments.file}" for line in data.lines]
    checked_samples(z, f, symmetric=arguments.symmetric, places=places)
    if arguments.rtol is not None:
        check.real_number("--rtol", arguments.rtol, 0, check.MAX_RTOL)
    if arguments.digits is None:
        return rational_fit(arguments.fit, z, f, rtol=arguments.rtol, symmetric=arguments.symmetric)
    if arguments.fit != "schlessinger":
        raise ValueError("--digits works only with --fit schlessinger")
    import mpmath

    context = mpmath.MPContext()
    context.dps = check.integer("--digits", arguments.digits, 16, MAX_DIGITS)
    z, f = ([context.mpc(x.real, x.imag or 0) for x in column] for column in (data.z, data.f))
    return Schlessinger(
        z, f, rtol=arguments.rtol, digits=context.dps, symmetric=arguments.symmetric
    )


def run(arguments: argparse.Namespace) -> None:
    """Fit the file and print the result."""
    roles = None if arguments.columns is None else parse_roles(arguments.columns)
    data = read_data_file(arguments.file, roles=roles, decimal=arguments.decimal)
    fit = _fit(data, arguments)
    at = np.array(arguments.at, dtype=complex)
    result: dict[str, Any] = {
        "samples": len(data.z),
        "columns": data.roles,
        "fit": arguments.fit,
        "poles": fit.poles(),
        "residues": fit.residues(),
        "roots": fit.roots(),
        "spurious_poles": fit.spurious_poles() if isinstance(fit, Schlessinger) else [],
        "at": at,
        "values": np.asarray(fit(at), dtype=complex),
    }
    if arguments.json:
        output.print_json(result)
        return
    print(f"{len(data.z)} samples, read as {','.join(data.roles)}")
    counts = (len(result[key]) for key in ("poles", "roots", "spurious_poles"))
    print("poles: {}, roots: {}, spurious pairs left out: {}".format(*counts))
    for header, keys in (
        (["pole", "residue"], ["poles", "residues"]),
        (["root"], ["roots"]),
        (["z", "f(z)"], ["at", "values"]),
    ):
        if rows := list(zip(*(result[key] for key in keys), strict=True)):
            print()
            output.print_table(header, rows)
