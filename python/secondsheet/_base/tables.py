"""Results as tables: in a notebook, in pandas and xarray, and as CSV and LaTeX."""

from __future__ import annotations

import csv
import html
import io
import os
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from .error_text import with_brackets
from .extras import require

Row = Mapping[str, Any]
"""A cell is a text, a number, None, or a single `Estimate`."""

MAX_SHOWN = 60
_LATEX = str.maketrans(
    {char: "\\" + char for char in "&%$#_{}"}
    | {
        char: rf"\text{name}{{}}"
        for char, name in zip(
            "\\~^<>|",
            ("backslash", "asciitilde", "asciicircum", "less", "greater", "bar"),
            strict=True,
        )
    }
    | {"\n": " ", "[": "{[}", "*": "{*}"}
)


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


def cell_text(cell: object) -> str:
    """A cell for people to read, with a number as a user would type it."""
    if not isinstance(cell, complex | float):
        return "" if cell is None else str(cell).replace("nan (not converged)", "nan")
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


def _plain_columns(rows: Sequence[Row], texts: bool = False) -> dict[str, list[Any]]:
    """With the error and the verdict of each estimate in columns of their own."""
    columns = {}
    for name in column_names(rows):
        cells: list[Any] = [row.get(name) for row in rows]
        if not any(map(has_error, cells)):
            columns[name] = cells
            continue
        own = [cell if has_error(cell) else None for cell in cells]
        prefix = "" if name == "value" else f"{name}_"
        for key, part in (
            (name, "value"),
            (prefix + "error", "error"),
            (prefix + "converged", "converged"),
        ):
            columns[key] = [None if cell is None else getattr(cell, part).item() for cell in own]
        if texts:
            columns[prefix + "text"] = [
                None if cell is None else with_brackets(cell.value, cell.error) for cell in own
            ]
    return columns


def csv_text(rows: Sequence[Row]) -> str:
    """Numbers that read back exactly, and each estimate also as in 0.83562177(3)."""
    columns: dict[str, list[Any]] = {}
    for name, cells in _plain_columns(rows, texts=True).items():
        if any(isinstance(cell, complex) for cell in cells):
            for ending, part in ("_re", "real"), ("_im", "imag"):
                columns[name + ending] = [getattr(cell, part, None) for cell in cells]
        else:
            columns[name] = [cell_text(cell) if isinstance(cell, tuple) else cell for cell in cells]
    text = io.StringIO()
    writer = csv.writer(text, quoting=csv.QUOTE_NONNUMERIC, lineterminator="\n")
    for line in [list(columns), *zip(*columns.values(), strict=True)]:
        writer.writerow(csv_cells(cell)[0] for cell in line)
    return text.getvalue()


def _latex_cell(cell: Any) -> str:
    if has_error(cell):
        return f"${with_brackets(cell.value, cell.error, True)}{'' if cell.converged else '{}^*'}$"
    return (
        f"${cell_text(cell)}$"
        if isinstance(cell, complex | float)
        else cell_text(cell).translate(_LATEX)
    )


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

    def _caption(self) -> str:
        return ""

    def _labelled(self, columns: Mapping[str, Any]) -> Sequence[Row]:
        rows = self._rows()
        for name, cells in columns.items():
            if not hasattr(cells, "__len__") or len(cells) != len(rows):
                raise ValueError(
                    f"{name} must be a list with one entry for each of {len(rows)} rows"
                )
        return [
            {name: cells[i] for name, cells in columns.items()} | dict(row)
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
        return require("pandas", "to_pandas").DataFrame(_plain_columns(self._labelled(columns)))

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
        plain = _plain_columns(self._labelled(columns))
        return require("xarray", "to_xarray").Dataset.from_dataframe(
            require("pandas", "to_xarray").DataFrame(plain)
        )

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
        text = csv_text(self._labelled(columns))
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
        names = column_names(rows)
        lines: list[list[Any]] = [names, *([row.get(name) for name in names] for row in rows)]
        head, *body = (" & ".join(map(_latex_cell, line)) + r" \\" for line in lines)
        start = rf"\begin{{tabular}}{{{'l' * len(names)}}}"
        return "\n".join([start, r"\hline", head, r"\hline", *body, r"\hline", r"\end{tabular}"])


class Table(Tabular):
    """Rows of results, as `Model.table` gives them. `table[name]` is the list of one column."""

    __module__ = "secondsheet"

    def __init__(self, rows: Sequence[Row]) -> None:
        self._listed = list(rows)

    def _rows(self) -> Sequence[Row]:
        return self._listed

    def __getitem__(self, name: str) -> list[Any]:
        if name not in column_names(self._listed):
            raise KeyError(
                f"{name} is no column; there are {', '.join(column_names(self._listed))}"
            )
        return [row.get(name) for row in self._listed]

    def __repr__(self) -> str:
        names = column_names(self._listed)
        return aligned([names, *([row.get(name) for name in names] for row in self._listed)])
