"""A table with named columns and missing cells, from a text file."""

import math
import os
import re
import reprlib
from collections.abc import Callable, Iterator
from typing import NamedTuple

from .._base.text_file import read_text
from .._base.text_table import (
    MAX_BYTES,
    Line,
    cell_number,
    check_commas,
    fault,
    split_fields,
    split_lines,
)
from .columns import is_unit

MAX_ROWS = 10_000

_MISSING = re.compile(r"(?i)|[-—*?.…]+|nan|n/?a|none|null|<na>|missing")
_PLUS_MINUS = re.compile(r" *(?:±|\+/?-|\\pm) *")
_BRACKETS = re.compile(r"([^()]+?) ?\((\d+(?:[.,]\d+)?)\)")


class Cells(NamedTuple):
    """A table as it stands in its source."""

    names: list[str]
    rows: list[list[object]]
    places: list[str]
    """How a message names each row."""


def _real(text: str) -> float | None:
    number = cell_number(text.removesuffix("°"))
    return float(number.real) if number and number.imag is None else None


def read_cell(cell: object) -> tuple[float, float] | None:
    """The number and the error of 62.1, 62.1 ± 0.2 or 62.1(2); NaN for what is missing."""
    text = str(cell).strip().strip("$")
    if _MISSING.fullmatch(text):
        return math.nan, math.nan
    if found := _BRACKETS.fullmatch(text):
        value, error = _real(found[1]), _real(found[2])
        digits = re.fullmatch(r"[-+]?\d*(?:[.,](\d*))?", found[1])
        if value is None or error is None or not digits:
            return None
        return value, error / 10 ** (len(digits[1] or "") * found[2].isdecimal())
    first, sign, second = _PLUS_MINUS.sub("±", text).partition("±")
    value, error = _real(first), _real(second) if sign else math.nan
    return None if value is None or error is None else (value, error)


def _is_data(line: Line) -> bool:
    """By most of its cells, since 3D1 is a number to Fortran and a wave to others."""
    cells = [read_cell(field) for field in line.fields if not re.fullmatch(r"[13]D\d", field)]
    numbers = sum(cell is not None and not math.isnan(cell[0]) for cell in cells)
    return numbers > 0 and numbers >= cells.count(None) and len(line.fields) > 1


def _spellings(line: Line) -> Iterator[list[str]]:
    """The ways to read a line as names, of which a unit may have been split off."""
    fields = line.fields or split_fields(line.comment, False, True)
    joined: list[str] = []
    for field in fields:
        if joined and is_unit(field):
            joined[-1] += f" {field}"
        else:
            joined.append(field)
    yield joined
    if joined and joined[0].endswith(":"):
        yield joined[1:]


def _names(above: list[Line], first: Line, is_energy: Callable[[str], bool]) -> list[str]:
    units: list[str] = []
    for line in reversed(above):
        fields = line.fields or split_fields(line.comment, False, True)
        if any(fields) and all(is_unit(field) or _MISSING.fullmatch(field) for field in fields):
            units = fields
            continue
        for names in _spellings(line):
            if line.fields or (any(map(is_energy, names)) and len(names) >= len(first.fields)):
                if units and len(units) != len(names) and any("rad" in own for own in units):
                    raise fault(line.number, "the line of units must have one for each name")
                own_units = units if len(units) == len(names) else [""] * len(names)
                return [
                    f"{name} {unit}" if is_unit(unit) else name
                    for name, unit in zip(names, own_units, strict=True)
                ]
    raise fault(first.number, "no line above it names the columns; add one such as lab_energy,1S0")


def _cells(text: str, is_energy: Callable[[str], bool], decimal: str | None) -> Cells:
    above: list[Line] = []
    rows: list[Line] = []
    text = re.sub(r"(?<=[\d.])" + _PLUS_MINUS.pattern + r"(?=[\d.])", "±", text)
    for line in split_lines(text, decimal == "comma", gaps=True):
        if line.fields and (rows or _is_data(line)):
            rows.append(line)
        elif not rows:
            above.append(line)
        if len(rows) > MAX_ROWS:
            raise fault(line.number, f"there are more than {MAX_ROWS:,} rows; thin them")
    if not rows:
        raise ValueError("there is no row of numbers")
    names = _names(above, rows[0], is_energy)
    # Tabs that only align the columns leave gaps that are no cells.
    named = list(filter(None, names))
    if "\t" in rows[0].content and (
        any(len(row.fields) > len(names) for row in rows) or "" in names[1:]
    ):
        names = named
        rows = [row._replace(fields=[*filter(None, row.fields)], content="") for row in rows]
    for row in rows:
        marked = re.search(r"[;|\t]" if decimal == "comma" else r"[,;|\t]", row.content)
        if len(row.fields) > len(names) or (len(row.fields) < len(names) and not marked):
            raise fault(
                row.number,
                f"it has {len(row.fields)} cells for the {len(names)} columns "
                f"{reprlib.repr(names)}; write - for a missing one, pass decimal=comma if a comma "
                "is a decimal one, or start the line with # if it is not data",
            )
    parts = ((row.number, own) for row in rows for own in re.split("[±() ]", " ".join(row.fields)))
    check_commas([(line, own) for line, own in parts if _real(own) is not None], decimal)
    padded: list[list[object]] = [
        [*row.fields, *[""] * (len(names) - len(row.fields))] for row in rows
    ]
    return Cells(names, padded, [f"line {row.number}" for row in rows])


def read_cells(
    path: str | os.PathLike[str], is_energy: Callable[[str], bool], decimal: str | None
) -> Cells:
    """A header inside a comment counts as one if a name in it `is_energy`."""
    text = read_text(path, MAX_BYTES)
    try:
        return _cells(text, is_energy, decimal)
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None
