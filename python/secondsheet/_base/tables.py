"""Results as tables: in a notebook, in pandas and xarray, and as CSV and LaTeX."""

from __future__ import annotations

import csv
import html
import io
import numbers
import os
from abc import ABC, abstractmethod
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from types import MappingProxyType
from typing import Any, NamedTuple

from .error_text import with_brackets
from .extras import require
from .latex import latex_number, latex_text

Row = Mapping[str, Any]
"""A cell is a text, a number, None, a single `Estimate`, or `Absent`."""

MAX_SHOWN = 60


@dataclass(frozen=True)
class Absent:
    """An empty cell in place of an `Estimate`, so that the columns do not depend on the data."""

    is_complex: bool = False


def csv_cells(item: object) -> tuple[object, ...]:
    """What a CSV file holds for a plain cell: two numbers for a complex one."""
    if isinstance(item, complex):
        return item.real, item.imag
    # A spreadsheet would run such text as a formula, quoted or not.
    if isinstance(item, str) and item.lstrip().startswith(("=", "+", "-", "@")):
        return ("'" + item,)
    return (int(item) if isinstance(item, bool) else item,)


def has_error(cell: object) -> bool:
    """Whether a cell is an `Estimate`."""
    return hasattr(cell, "converged") and hasattr(cell, "value")


def is_empty(cell: object) -> bool:
    """Whether a cell shows nothing."""
    return cell is None or isinstance(cell, Absent)


def cell_text(cell: object) -> str:
    """A cell for people to read, with a number as a user would type it."""
    if is_empty(cell):
        return ""
    if not isinstance(cell, complex | float):
        return str(cell).replace("nan (not converged)", "nan") if has_error(cell) else str(cell)
    if cell.imag == 0:
        return f"{cell.real:.12g}"
    return f"{cell.imag:.12g}i" if cell.real == 0 else f"{cell.real:.12g}{cell.imag:+.12g}i"


def aligned(lines: Sequence[Sequence[object]]) -> str:
    """Cells in columns."""
    texts = [list(map(cell_text, line)) for line in lines]
    widths = [max(map(len, column)) for column in zip(*texts, strict=True)]
    return "\n".join("  ".join(map(str.ljust, line, widths)).rstrip() for line in texts)


def column_names(rows: Sequence[Row]) -> list[str]:
    """In the order in which they first appear."""
    return list(dict.fromkeys(name for row in rows for name in row))


def free_name(name: str, taken: Collection[str]) -> str:
    """With as many underscores after it as keep it from a name that is taken."""
    while name in taken:
        name += "_"
    return name


def labelled(labels: Row, row: Row) -> dict[str, Any]:
    """The labels and then the row, whose names give way to theirs."""
    joined = dict(labels)
    for name, cell in row.items():
        joined[free_name(name, joined)] = cell
    return joined


class _Column(NamedTuple):
    cells: list[Any]
    is_complex: bool = False


def _parts_of(cell: Any) -> tuple[Any, ...]:
    """A cell in a column of estimates. A plain number there is exact."""
    if has_error(cell):
        own = cell.value.item(), cell.error.item(), cell.converged.item()
        return *own, with_brackets(cell.value, cell.error)
    if isinstance(cell, numbers.Number):
        return cell, 0.0, True, cell_text(cell)
    return None if is_empty(cell) else cell, None, None, None


def _plain_columns(rows: Sequence[Row], blank: Row, texts: bool = False) -> dict[str, _Column]:
    """With the error and the verdict of each estimate in columns of their own."""
    names = column_names(rows or [blank])
    columns: dict[str, _Column] = {}
    for name in names:
        cells: list[Any] = [row.get(name) for row in rows]
        kinds = cells or [blank[name]]
        is_complex = any(
            own.is_complex
            if isinstance(own, Absent)
            else isinstance(own.value if has_error(own) else own, complex)
            for own in kinds
        )
        if not any(has_error(own) or isinstance(own, Absent) for own in kinds):
            columns[name] = _Column(cells, is_complex)
            continue
        split = list(map(_parts_of, cells))
        columns[name] = _Column([own[0] for own in split], is_complex)
        prefix = "" if name == "value" else f"{name.rstrip('_')}_"
        for place, ending in enumerate(["error", "converged", *["text"] * texts], 1):
            key = free_name(prefix + ending, [*names, *columns])
            columns[key] = _Column([own[place] for own in split])
    return columns


def csv_text(rows: Sequence[Row], blank: Row | None = None) -> str:
    """Numbers that read back exactly, and each estimate also as in 0.83562177(3).

    The row `blank` gives the header if there are no others.
    """
    plain = _plain_columns(rows, blank or {}, texts=True)
    columns: dict[str, list[Any]] = {}
    for name, (cells, is_complex) in plain.items():
        if is_complex:
            real, imag = (free_name(name + ending, plain) for ending in ("_re", "_im"))
            columns[real] = [getattr(cell, "real", cell) for cell in cells]
            columns[imag] = [getattr(cell, "imag", None) for cell in cells]
        else:
            columns[name] = [cell_text(cell) if isinstance(cell, tuple) else cell for cell in cells]
    text = io.StringIO()
    writer = csv.writer(text, quoting=csv.QUOTE_NONNUMERIC, lineterminator="\n")
    for line in [list(columns), *zip(*columns.values(), strict=True)]:
        writer.writerow(csv_cells(cell)[0] for cell in line)
    return text.getvalue()


def _latex_cell(cell: Any) -> str:
    if has_error(cell):
        number = latex_number(with_brackets(cell.value, cell.error))
        return f"${number}$" if cell.converged else f"${number}{{}}^*$"
    if isinstance(cell, numbers.Complex) and not (
        isinstance(cell, numbers.Integral) and int(cell) >= 0
    ):
        return f"${latex_number(cell_text(cell))}$"
    return latex_text(cell_text(cell))


def html_table(rows: Sequence[Row], caption: str = "") -> str:
    """With every text escaped."""

    def line(tag: str, cells: Sequence[object]) -> str:
        return "".join(f"<{tag}>{html.escape(cell_text(cell))}</{tag}>" for cell in cells)

    names = column_names(rows)
    lines = [line("th", names), *(line("td", [row.get(name) for name in names]) for row in rows)]
    body = "".join(f"<tr>{own}</tr>" for own in lines)
    return f"<table>{line('caption', [caption] if caption else [])}{body}</table>"


class Tabular(ABC):
    """Whatever can be laid out in rows."""

    @abstractmethod
    def _rows(self) -> Sequence[Row]: ...

    def _blank_row(self) -> Row:
        """It names the columns where there are no rows."""
        return {}

    def _blank(self, columns: Mapping[str, Any]) -> Row:
        return labelled(dict.fromkeys(columns), self._blank_row())

    def _frame(self, columns: Mapping[str, Any], purpose: str) -> Any:
        plain = _plain_columns(self._labelled(columns), self._blank(columns))
        return require("pandas", purpose).DataFrame(
            {name: own.cells for name, own in plain.items()}
        )

    def _caption(self) -> str:
        return ""

    def _labelled(self, columns: Mapping[str, Any]) -> Sequence[Row]:
        rows = self._rows()
        for name, cells in columns.items():
            if not hasattr(cells, "__len__") or len(cells) != len(rows):
                raise ValueError(
                    f"{name} must be a list with one entry for each of {len(rows)} rows"
                )
        listed = {name: list(cells) for name, cells in columns.items()}
        return [
            labelled({name: cells[i] for name, cells in listed.items()}, row)
            for i, row in enumerate(rows)
        ]

    def _repr_html_(self) -> str:
        return html_table(self._rows(), self._caption())

    def to_pandas(self, **columns: Any) -> Any:
        """The same as a DataFrame, with each error and verdict in a column of its own.

        Parameters
        ----------
        columns
            Further columns to put first, by name. For an `Estimate`, they label its axes in order.

        Returns
        -------
        A `pandas.DataFrame`.

        Examples
        --------
        >>> delta = Estimate([0.83562177, 1.5], [3e-8, 2e-3])
        >>> list(delta.to_pandas(k=[0.1, 0.2]).columns)
        ['k', 'value', 'error', 'converged']
        """
        return self._frame(columns, "to_pandas")

    def to_xarray(self, **columns: Any) -> Any:
        """The same as a Dataset.

        Parameters
        ----------
        columns
            Further columns to put first, by name. For an `Estimate`, they label its axes in order.

        Returns
        -------
        An `xarray.Dataset`, with one dimension for the rows.

        Examples
        --------
        >>> poles = Model(beta=4, c=3).poles()
        >>> poles.to_xarray()["kind"].item()
        'virtual'
        """
        frame = self._frame(columns, "to_xarray")
        frame.index.name = free_name("index", frame.columns)
        return require("xarray", "to_xarray").Dataset.from_dataframe(frame)

    def to_csv(self, path: str | os.PathLike[str] | None = None, /, **columns: Any) -> str:
        """The same as CSV. Beside its numbers, each estimate also stands as in 0.83562177(3).

        Parameters
        ----------
        path
            A file to write the text to as well.
        columns
            Further columns to put first, by name. For an `Estimate`, they label its axes in order.

        Returns
        -------
        The text.

        Examples
        --------
        >>> delta = Estimate([0.83562177, 1.5], [3e-8, 2e-3])
        >>> print(delta.to_csv(k=[0.1, 0.2]).strip())
        "k","value","error","converged","text"
        0.1,0.83562177,3e-08,1,"0.83562177(3)"
        0.2,1.5,0.002,1,"1.500(2)"
        """
        text = csv_text(self._labelled(columns), self._blank(columns))
        if path is not None:
            Path(path).write_text(text, "utf-8")
        return text

    def to_latex(self, **columns: Any) -> str:
        """The same as a LaTeX tabular. A star marks a value that has not converged.

        Parameters
        ----------
        columns
            Further columns to put first, by name. For an `Estimate`, they label its axes in order.

        Returns
        -------
        The text.

        Examples
        --------
        >>> delta = Estimate([0.83562177, 1.5], [3e-8, 2e-3])
        >>> delta.to_latex(k=[0.1, 0.2]).split()[9]
        '$0.83562177(3)$'
        """
        rows = self._labelled(columns)
        names = column_names(rows or [self._blank(columns)]) or [""]
        lines: list[list[Any]] = [names, *([row.get(name) for name in names] for row in rows)]
        head, *body = (" & ".join(map(_latex_cell, line)) + r" \\" for line in lines)
        start = rf"\begin{{tabular}}{{{'l' * len(names)}}}"
        return "\n".join([start, r"\hline", head, r"\hline", *body, r"\hline", r"\end{tabular}"])


class Table(Tabular):
    """Rows of results, as `Model.table` gives them. `table[name]` is the list of one column."""

    __module__ = "secondsheet"

    _empty: Row = MappingProxyType({})

    def __init__(self, rows: Sequence[Row], *, _blank: Row | None = None) -> None:
        self._listed, self._empty = list(rows), dict(_blank or {})

    def _rows(self) -> Sequence[Row]:
        return self._listed

    def _blank_row(self) -> Row:
        return self._empty

    def _names(self) -> list[str]:
        return column_names(self._listed or [self._empty])

    def __getitem__(self, name: str) -> list[Any]:
        if name not in self._names():
            raise KeyError(f"{name} is no column; there are {', '.join(self._names())}")
        return [None if is_empty(row.get(name)) else row[name] for row in self._listed]

    def __repr__(self) -> str:
        names = self._names()
        return aligned([names, *([row.get(name) for name in names] for row in self._listed)])
