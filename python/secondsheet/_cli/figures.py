"""Recompute the figures of the paper.

Each is written as NAME.png, with its numbers in NAME.json. Files of those names are replaced.
"""

import argparse
from pathlib import Path

from .._base.arguments import integer, one_of
from .._base.progress import progress
from .options import add_json


def configure(parser: argparse.ArgumentParser) -> None:
    """Add the flags."""
    parser.add_argument("--out", metavar="DIR", help="where to write; made if it is missing")
    parser.add_argument(
        "--only", metavar="NAME", action="append", help="one figure, by name or number; may repeat"
    )
    parser.add_argument("--list", action="store_true", help="list the figures and compute nothing")
    parser.add_argument("--dpi", type=int, default=150, help="dots per inch (default: 150)")
    add_json(parser)


def run(arguments: argparse.Namespace) -> None:
    """Write the figures, and print what was written."""
    from .._figures import FIGURES, make

    by_number = {str(number): name for name, (number, _) in FIGURES.items()}
    asked = [by_number.get(name, name) for name in arguments.only or FIGURES]
    names = [one_of("--only", name, tuple(FIGURES)) for name in dict.fromkeys(asked)]
    dpi = integer("--dpi", arguments.dpi, 30, 600)
    header = ["figure", "name"]
    rows: list[list[object]] = [[FIGURES[name][0], name] for name in names]
    if not arguments.list:
        if not arguments.out:
            raise ValueError("give --out DIR, the directory for the figures, or --list")
        directory = Path(arguments.out)
        if directory.exists() and not directory.is_dir():
            raise ValueError(f"--out must be a directory, but {directory} is a file")
        directory.mkdir(parents=True, exist_ok=True)
        header += ["picture", "numbers"]
        for name, row in zip(progress(names, "figures"), rows, strict=True):
            row.extend(map(str, make(name, directory, dpi)))
    if arguments.json:
        arguments.report.json([dict(zip(header, row, strict=True)) for row in rows])
    else:
        arguments.report.table(header, rows)
