"""A table of phase shifts, mixing angles and inelasticities."""

from __future__ import annotations

import math
import os
import re
import reprlib
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from .._base.arguments import RealArray, one_of, real_number
from .._base.tables import Row, Tabular, aligned, column_names
from .._equation.system import System
from .._equation.units import HBAR_C, IN_MEV, Energy
from .columns import INVERSE_FM, Header, Quantity, known_header, read_header
from .table_file import MAX_ROWS, Cells, read_cell, read_cells

_INDEX = re.compile(r"(?i)|index|unnamed: ?0")
_LARGEST, _LARGEST_ETA = 1e9, 2


@dataclass(frozen=True, eq=False)
class Column:
    """One quantity at each energy of a table. Angles are in degrees, and what is missing is NaN."""

    name: str
    quantity: Quantity
    values: RealArray
    errors: RealArray


@dataclass(frozen=True, eq=False, repr=False)
class Phases(Tabular):
    """A table of phase shifts, as `read_phases` gives it and as `fit` takes it."""

    __module__ = "secondsheet"

    _axis: Header
    _energies: RealArray
    _columns: tuple[Column, ...]

    def between(self, low: float, high: float) -> Phases:
        """The rows in a range of the energy, ends included.

        Parameters
        ----------
        low
            The least value in the table's column of energies.
        high
            The largest.

        Returns
        -------
        A new table.

        Examples
        --------
        >>> read_phases({"mass": [400, 700, 950], "P": [2.5, 40.5, 150.5]}).between(400, 900)
        mass  P
        400   2.5
        700   40.5
        """
        kept = (real_number("low", low) <= self._energies) & (
            self._energies <= real_number("high", high)
        )
        columns = [
            replace(own, values=own.values[kept], errors=own.errors[kept]) for own in self._columns
        ]
        filled = tuple(own for own in columns if not np.isnan(own.values).all())
        if not filled:
            raise ValueError(
                f"the table has no value from low={low:g} to high={high:g}; its {self._axis.name} "
                f"runs from {self._energies.min():g} to {self._energies.max():g}"
            )
        return Phases(self._axis, self._energies[kept], filled)

    def _energy(self, model: System, rows: Any) -> Energy:
        """That of some rows, in the units in which the model takes it."""
        name, unit, factor = self._axis.energy or "", self._axis.unit, 1.0
        if unit:
            if model.units is None:
                raise ValueError(
                    f'the column {self._axis.name!r} has units, so give the model its units="MeV"'
                )
            factor = (HBAR_C if unit == INVERSE_FM else IN_MEV[unit]) / IN_MEV[model.units]
            factor /= model.unit if name == "k" else 1
        return Energy(name, factor * self._energies[rows])

    def _rows(self) -> list[Row]:
        cells = {self._axis.name: self._energies}
        for own in self._columns:
            cells[own.name] = own.values
            if not np.isnan(own.errors).all():
                cells[f"{own.name}_error"] = own.errors
        return [
            {name: None if math.isnan(own[i]) else float(own[i]) for name, own in cells.items()}
            for i in range(len(self._energies))
        ]

    def __repr__(self) -> str:
        rows = self._rows()
        return aligned([column_names(rows), *(list(row.values()) for row in rows)])


def _cells_of(source: Any) -> Cells:
    """Those of a DataFrame, or of a dictionary of columns."""
    if getattr(getattr(source, "index", None), "name", None) is not None:
        source = source.reset_index()
    columns = [(str(name), own) for name, own in source.items()]
    for name, own in columns:
        if np.ndim(own) != 1 or len(own) != len(columns[0][1]) or len(own) > MAX_ROWS:
            raise ValueError(
                f"the column {name!r} must be a list as long as the others, of up to "
                f"{MAX_ROWS:,} cells"
            )
    rows = [
        list(row) for row in zip(*(np.asarray(own).tolist() for _, own in columns), strict=True)
    ]
    return Cells([name for name, _ in columns], rows, [f"row {i}" for i in range(len(rows))])


def _headers(names: list[str], renamed: Mapping[str, str] | None) -> dict[int, Header]:
    """Of the columns that are used, by their places."""
    if renamed is None:
        return {i: known_header(own) for i, own in enumerate(names) if not _INDEX.fullmatch(own)}
    for name in renamed.keys() - set(names):
        raise ValueError(f"columns names {name!r}, but the table has {', '.join(names)}")
    headers = {i: known_header(str(renamed[own])) for i, own in enumerate(names) if own in renamed}
    wanted = {header.quantity for header in headers.values()} - {None}
    has_energy = any(header.energy for header in headers.values())
    for i, name in enumerate(names):
        # The energy and the errors of the chosen columns need no mention.
        if i in headers:
            continue
        stem = re.sub(r"(?i)_err(or)?$", "", name)
        if stem in renamed:
            name = f"{renamed[stem]}_error"
        if header := read_header(name):
            follows = header.quantity in wanted if header.quantity else i - 1 in headers
            if (header.error and follows) or (header.energy and not has_energy):
                headers[i] = header
    return dict(sorted(headers.items()))


def _numbers(cells: Cells, place: int) -> RealArray:
    """The values of one column, and any errors that stand with them."""
    pairs = []
    for row, where in zip(cells.rows, cells.places, strict=True):
        pair = read_cell(row[place])
        if pair is None or any(abs(own) > _LARGEST for own in pair):
            raise ValueError(
                f"{where}: {reprlib.repr(row[place])} in the column {cells.names[place]!r} is no "
                f"real number up to {_LARGEST:g}; correct it, or leave the cell empty"
            )
        pairs.append(pair)
    return np.array(pairs).reshape(-1, 2).T


def _columns(cells: Cells, headers: dict[int, Header]) -> list[Column]:
    found: dict[Quantity, Column] = {}
    factors: dict[Quantity, float] = {}
    for place, header in headers.items():
        if header.quantity and not header.error:
            if header.quantity in found:
                raise ValueError(
                    f"the columns {found[header.quantity].name!r} and {header.name!r} hold the "
                    "same quantity; put them into two tables"
                )
            factors[header.quantity] = header.in_degrees
            values, errors = header.in_degrees * _numbers(cells, place)
            found[header.quantity] = Column(header.name, header.quantity, values, errors)
    for place, header in headers.items():
        if header.error:
            whose = header.quantity or headers.get(place - 1, header).quantity
            if whose not in found or not np.isnan(found[whose].errors).all():
                raise ValueError(
                    f"the column {header.name!r} is the error of no column, or a second error of "
                    "one; give each column one error, named as in 1S0_error"
                )
            factor = header.in_degrees if header.unit else factors[whose]
            found[whose] = replace(found[whose], errors=factor * _numbers(cells, place)[0])
    for column in found.values():
        given = ~np.isnan(column.values)
        if column.quantity.kind == "eta":
            for row in np.flatnonzero((column.values < 0) | (column.values > _LARGEST_ETA))[:1]:
                raise ValueError(
                    f"{cells.places[row]}: {column.name!r} is no inelasticity; give |S|, which is "
                    "1 in an elastic wave"
                )
        for row in np.flatnonzero(given & ~(column.errors > 0))[:1]:
            if not np.isnan(column.errors[given]).all():
                raise ValueError(
                    f"{cells.places[row]}: the error of {column.name!r} is missing or not "
                    "positive; give one, or leave the value out"
                )
    return [own for own in found.values() if not np.isnan(own.values).all()]


def _phases(cells: Cells, renamed: Mapping[str, str] | None) -> Phases:
    headers = _headers(cells.names, renamed)
    axes = [(place, header) for place, header in headers.items() if header.energy]
    if len(axes) != 1:
        raise ValueError(
            f"the table needs one column k, mass or lab_energy, and has {len(axes)} among "
            f"{', '.join(cells.names)}"
        )
    ((place, axis),) = axes
    if axis.unit not in ("", *IN_MEV, *[INVERSE_FM] * (axis.energy == "k")):
        raise ValueError(f"the column {axis.name!r} has no unit of energy; give it in MeV or GeV")
    energies, columns = _numbers(cells, place)[0], _columns(cells, headers)
    if not columns:
        raise ValueError("the table has no phase shift; add a column such as S or 1S0")
    used = ~np.isnan([own.values for own in columns]).all(axis=0)
    for row in np.flatnonzero(used & ~(energies >= 0))[:1]:
        raise ValueError(f"{cells.places[row]}: its {axis.name} is missing or negative; correct it")
    kept = (replace(own, values=own.values[used], errors=own.errors[used]) for own in columns)
    return Phases(axis, energies[used], tuple(kept))


def read_phases(
    source: Any, *, columns: Mapping[str, str] | None = None, decimal: str | None = None
) -> Phases:
    """Read a table of phase shifts in degrees, with one column `k`, `mass` or `lab_energy`.

    The other columns are named after waves: `S`, `P` and `D` for scalars, or `1S0`, `P3/2`, and
    `3S1-3D1` or `E1` for a mixing angle. `NAME_error` holds errors, and `eta_NAME` an inelasticity.
    `CHANNEL: NAME` names a channel. Cells may be empty.

    Parameters
    ----------
    source
        A file, a DataFrame, or a dictionary of columns.
    columns
        The columns to use, each with the name to read it by, as in `{"P_madrid": "P"}`. The energy
        and their errors come with them.
    decimal
        "point" or "comma", for a file that leaves a doubt.

    Returns
    -------
    The `Phases`.

    Raises
    ------
    ValueError
        For anything wrong in the table. The message names the column or the line.

    Examples
    --------
    >>> read_phases({"Tlab": [1, 5], "1S0": [60.5, 64.5], "eps1": [None, 0.75]})
    Tlab  1S0   eps1
    1     60.5
    5     64.5  0.75
    """
    if columns is not None and not isinstance(columns, Mapping):
        raise TypeError('columns must be a dictionary of names, such as {"P_madrid": "P"}')
    if decimal is not None:
        one_of("decimal", decimal, ("point", "comma"))
    if not isinstance(source, str | os.PathLike):
        if not hasattr(source, "items"):
            raise TypeError(
                f"source must be a file, a DataFrame or a dictionary of columns, not "
                f"{type(source).__name__}"
            )
        return _phases(_cells_of(source), columns)

    def is_energy(name: str) -> bool:
        header = read_header(str((columns or {}).get(name, name)))
        return bool(header and header.energy)

    cells = read_cells(source, is_energy, decimal)
    try:
        return _phases(cells, columns)
    except ValueError as error:
        raise ValueError(f"{source}: {error}") from None
