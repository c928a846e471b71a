"""Samples (z, f) from a text file of columns."""

import math
import os
import re
import reprlib
import statistics
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from .._base.number_text import Number, parse_number
from .._base.text_file import read_text
from .._base.text_table import (
    MAX_BYTES,
    cell_number,
    check_commas,
    fault,
    split_fields,
    split_lines,
)
from .data_columns import choose_roles
from .samples import LARGEST, MAX_SAMPLES

MAX_TITLE_LINES = 1000


@dataclass(frozen=True)
class DataFile:
    """What a file holds, and how it was read."""

    z: list[Number]
    f: list[Number]
    lines: list[int]
    roles: list[str]
    errors: list[float] | None  # the columns of errors, added in quadrature


class _Row(NamedTuple):
    line: int
    fields: list[str]
    comment: bool = False


def _is_data(fields: Sequence[str], roles: Sequence[str] | None) -> bool:
    if roles and len(roles) == len(fields):
        fields = [field for field, role in zip(fields, roles, strict=True) if role != "skip"]
    filled = [field for field in fields if field]
    return len(filled) > 1 and all(map(cell_number, filled[:2]))


def _looks_like_data(text: str) -> bool:
    """Whether a line above the data is more likely a damaged row than a title."""
    words = [word for word in re.split(r"[\s,;|\"(){}]+", text) if word]
    numbers = sum(parse_number(word) is not None for word in words)
    with_digits = sum(any(map(str.isdigit, word)) for word in words)
    starts_with_number = bool(words) and parse_number(words[0]) is not None
    return numbers > 0 and (
        with_digits == len(words) or (starts_with_number and len(words) - with_digits <= 1)
    )


def _rows(
    text: str, roles: Sequence[str] | None, decimal_comma: bool
) -> tuple[list[_Row], list[_Row]]:
    """The lines above the data, comments included, and the rows of data."""
    above: list[_Row] = []
    rows: list[_Row] = []
    for line, content, fields, comment in split_lines(text, decimal_comma):
        if fields and (rows or _is_data(fields, roles)):
            rows.append(_Row(line, fields))
        elif fields and _looks_like_data(content):
            _refuse_first_row(_Row(line, fields), content)
        elif not rows:
            names = fields or split_fields(comment, False)
            above.append(_Row(line, names, comment=not fields))
        if len(rows) > MAX_SAMPLES:
            raise fault(line, f"there are more than {MAX_SAMPLES:,} samples; thin them")
        if len(above) > MAX_TITLE_LINES:
            raise fault(line, f"there is no row of numbers in the first {MAX_TITLE_LINES:,} lines")
    if not rows:
        raise ValueError(
            "there is no row that starts with two numbers; skip columns of text with --columns"
        )
    for row in [row for row in above if not row.comment][-1:]:
        # Dropping a damaged first row as a title would go unnoticed.
        numbers, width = sum(map(bool, map(cell_number, row.fields))), len(rows[0].fields)
        if width - 1 <= numbers >= len(row.fields) - 1:
            _refuse_first_row(row, "")
    return above, rows


def _refuse_first_row(row: _Row, content: str) -> None:
    if "," in content and "." not in content and any(" " in field for field in row.fields):
        raise fault(
            row.line,
            "its commas may be decimal commas or separators; pass --decimal comma if "
            "they are decimal, or use one kind of separator",
        )
    for field in row.fields:
        if field and not cell_number(field):
            raise fault(
                row.line,
                f"{reprlib.repr(field)} is not a number; correct it, skip its column with "
                "--columns, or start the line with # if it is a title",
            )
    raise fault(row.line, "a row needs z and f; start the line with # if it is not data")


def _roles(above: Sequence[_Row], rows: Sequence[_Row]) -> list[str]:
    width = statistics.mode(len(row.fields) for row in rows)
    cells = [
        [cell_number(field) for field in row.fields] for row in rows if len(row.fields) == width
    ]
    try:
        roles = choose_roles([row.fields for row in above], list(zip(*cells, strict=True)))
    except ValueError as error:
        raise fault(rows[0].line, str(error)) from None
    # Errors that some rows lack cannot weigh the others.
    shortest = min(len(row.fields) for row in rows)
    return ["skip" if role == "err" and i >= shortest else role for i, role in enumerate(roles)]


def _error(row: _Row, roles: Sequence[str]) -> float:
    errors = []
    for field, role in zip(row.fields, roles, strict=False):
        if role == "err":
            number = cell_number(field)
            if not number or number.imag or not 0 <= float(number.real) <= LARGEST:
                raise fault(
                    row.line,
                    f"{reprlib.repr(field)} is in a column of errors, which must be real, finite "
                    "and not negative; correct it, or skip its column with --columns",
                )
            errors.append(float(number.real))
    return math.hypot(*errors)


def _sample(row: _Row, roles: Sequence[str]) -> tuple[Number, Number]:
    missing = roles[len(row.fields) :]
    if len(row.fields) > len(roles) or set(missing) - {"skip"}:
        raise fault(
            row.line,
            f"it has {len(row.fields)} columns rather than {len(roles)}; "
            "correct it, or start the line with # if it is not data",
        )
    parts: dict[str, str | None] = {}
    for field, role in zip(row.fields, roles, strict=False):
        if role in ("skip", "err"):
            continue
        number = cell_number(field)
        if number is None:
            raise fault(
                row.line,
                f"{reprlib.repr(field)} is not a number; "
                "correct it, or start the line with # if it is not data",
            )
        if role in ("z", "f"):
            parts[f"re_{role}"], parts[f"im_{role}"] = number
        elif number.imag is None:
            parts[role] = number.real
        else:
            raise fault(row.line, f"{field!r} is complex, but its column is {role}")
    z, f = (Number(parts.get(f"re_{x}") or "0", parts.get(f"im_{x}")) for x in "zf")
    return z, f


def _without_margin(above: list[_Row], rows: list[_Row]) -> tuple[list[_Row], list[_Row]]:
    """Drop the empty columns on the left of a spreadsheet."""
    margin = min(next(i for i, field in enumerate(row.fields) if field) for row in rows)
    above, rows = ([_Row(row.line, row.fields[margin:]) for row in part] for part in (above, rows))
    return above, rows


def read_data_file(
    path: str | os.PathLike[str], *, roles: Sequence[str] | None = None, decimal: str | None = None
) -> DataFile:
    """Read a file. `roles` names its columns, and `decimal` is "point" or "comma", if known."""
    text = read_text(path, MAX_BYTES)
    try:
        above, rows = _without_margin(*_rows(text, roles, decimal == "comma"))
        roles = list(roles or _roles(above, rows))
        used = [
            (row.line, field)
            for row in rows
            for field, role in zip(row.fields, roles, strict=False)
            if role != "skip"
        ]
        check_commas(used, decimal)
        samples = [_sample(row, roles) for row in rows]
        errors = [_error(row, roles) for row in rows] if "err" in roles else None
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None
    z, f = map(list, zip(*samples, strict=True))
    return DataFile(z, f, [row.line for row in rows], roles, errors)
