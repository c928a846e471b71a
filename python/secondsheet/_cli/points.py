"""What the commands that solve at given energies have in common."""

import argparse
from collections.abc import Callable, Iterable, Mapping
from typing import Any

import numpy as np

from .._base.arguments import ComplexArray, check_size
from .._base.estimate import Estimate, parts
from .._base.progress import progress
from .._equation.options import Options
from .model_options import add_energies, add_solver, options_from
from .options import add_json, sheet_value

_CHUNK = 256


def add_points(parser: argparse.ArgumentParser) -> None:
    """Add the flags for the energies, the sheet and the solver."""
    add_energies(parser)
    parser.add_argument(
        "--sheet", type=sheet_value, default=1, help="the sheet: 1 or 2, or a name like III (1)"
    )
    add_solver(parser)
    parser.add_argument(
        "--on-error",
        choices=("raise", "nan"),
        default="raise",
        help="stop at a point that no contour reaches, or print nan there",
    )
    add_json(parser)


def solve_rows(
    arguments: argparse.Namespace,
    energies: ComplexArray,
    solve: Callable[[ComplexArray, Options], Estimate],
    labels: Iterable[Mapping[str, Any]],
) -> list[dict[str, Any]]:
    """A row for each energy and each of the labelled values that `solve` gives there."""
    options = options_from(arguments) | {"on_error": arguments.on_error}
    labels = list(labels)
    check_size("the command", len(energies) * len(labels))
    rows = []
    for chunk in progress(np.split(energies, range(_CHUNK, len(energies), _CHUNK)), "solving"):
        for sqrt_t, values in zip(chunk, solve(chunk, options), strict=True):
            for label, index in zip(labels, np.ndindex(values.shape), strict=True):
                place = {"sqrt_t": complex(sqrt_t), "sheet": arguments.sheet}
                rows.append({**place, **label, "value": values[index]})
    return rows


def print_rows(arguments: argparse.Namespace, rows: list[dict[str, Any]], quantity: str) -> None:
    """Print the rows as JSON, or as a table whose last column is headed `quantity`."""
    if arguments.json:
        arguments.report.json([row | parts(row["value"]) for row in rows])
    else:
        arguments.report.table(
            [*list(rows[0])[:-1], quantity], [list(row.values()) for row in rows]
        )
