"""The picture of a command's table: each result against the input that varies most."""

from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from .._base.tables import Absent, Row, cell_text, column_names, has_error
from ..plots._canvas import literal, style

_MAX_LABELLED = 10
_NO_INPUTS = {"kind", "error", "converged", "reason", "time_parity", "norm", "quantity"}


def check_picture(name: str, as_json: bool) -> None:
    """Refuse before any work what could not be drawn after it."""
    if as_json:
        raise ValueError("--plot draws the table; leave out --json")
    if Path(name).suffix.lower() not in (".png", ".pdf", ".svg", ".jpg", ".eps"):
        raise ValueError(f"--plot must name a .png, .pdf or .svg file, not {name!r}")
    if not Path(name).parent.is_dir():
        raise ValueError(f"--plot names the folder {Path(name).parent}, which does not exist")


def _abscissa(name: str, cells: list[Any]) -> tuple[str, Any]:
    if any(isinstance(cell, str | tuple) for cell in cells):
        return name, [literal(cell_text(cell)) for cell in cells]
    values = np.array(cells, complex)
    if np.ptp(values.imag) > np.ptp(values.real):
        return f"Im {name}", values.imag
    return f"Re {name}" if values.imag.any() else name, values.real


def _panel(ax: Any, title: str, rows: Sequence[Row], inputs: list[str], result: str) -> None:
    inputs = [name for name in inputs if all(row.get(name) is not None for row in rows)]
    kinds = {name: len({row[name] for row in rows}) for name in inputs}
    along = max(
        reversed([name for name in inputs if name != "sheet"]), key=kinds.__getitem__, default=None
    )
    groups = defaultdict(list)
    for row in rows:
        label = (
            f"{name} = {cell_text(row[name])}"
            for name in inputs
            if kinds[name] > 1 and name != along
        )
        groups[", ".join(label)].append(row)
    for index, (text, own) in enumerate(groups.items()):
        name, x = _abscissa(along, [row[along] for row in own]) if along else ("", range(len(own)))
        y = np.array([complex(row[result]) for row in own])
        look = style(index) | {"marker": "o" if len(own) < 30 else "", "markersize": 4}
        if len(set(x)) < len(own) or isinstance(x, list):
            look |= {"linestyle": "", "marker": "o"}
        parts = [("Re ", y.real, 1), ("Im ", y.imag, 0.45)] if y.imag.any() else [("", y.real, 1)]
        for part, values, alpha in parts:
            ax.plot(x, values, alpha=alpha, label=literal(part + text) or None, **look)
        ax.set(xlabel=literal(name), ylabel=literal(title))
    if 0 < len(ax.get_legend_handles_labels()[0]) <= _MAX_LABELLED:
        ax.legend(frameon=False, fontsize="small")


def _is_result(cell: object) -> bool:
    return has_error(cell) or isinstance(cell, Absent)


def draw(rows: Sequence[Row], path: str) -> None:
    """Write a panel for each column of results, or for each `quantity` if the table names them."""
    from matplotlib.figure import Figure

    names = column_names(rows)
    results = [
        name for name in names if name == "value" or any(_is_result(row.get(name)) for row in rows)
    ]
    inputs = [name for name in names if name not in results and name not in _NO_INPUTS]
    panels = defaultdict(list)
    for result in results:
        for row in rows:
            if cell_text(row.get(result)):
                panels[row.get("quantity", result), result].append(row)
    if not panels:
        raise ValueError("--plot has nothing to draw, since the table holds no results")
    if any(len(own) > 1 for own in panels.values()):
        panels = defaultdict(list, {key: own for key, own in panels.items() if len(own) > 1})
    columns = min(len(panels), 3)
    lines = -(-len(panels) // columns)
    figure = Figure(figsize=(4.6 * columns, 3.6 * lines), layout="constrained")
    for place, ((title, result), own) in enumerate(panels.items(), 1):
        _panel(figure.add_subplot(lines, columns, place), title, own, inputs, result)
    figure.savefig(path, dpi=150)
