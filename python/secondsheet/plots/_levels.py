"""Level diagrams of hadrons."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from .._systems.qcd.spectrum import Level
from ._canvas import COLOURS, MASK, figure_for, literal

_COLUMNS = 4
_PANEL_INCHES = 3.4, 3.0
_LOOKS = {
    "solved": {"color": COLOURS[0]},
    "continued": {"color": COLOURS[0], "linestyle": ":"},
    "negative norm": {"color": COLOURS[1]},
}


def wave_label(jpc: str) -> str:
    """J^PC, typeset."""
    j = jpc.rstrip("+-")
    return f"${j}^{{{jpc[len(j) :]}}}$"


def draw_levels(
    ax: Any, columns: Sequence[tuple[str, Sequence[Level]]], measured: Sequence[float] = ()
) -> None:
    """A box reaches Im M to either side, grey is past the threshold, and ? marks a loss."""
    known = [level for _, own in columns for level in own if level.is_known]
    marks = [complex(own.mass).real for own in known] + [own[0].threshold for _, own in columns]
    marks += measured
    low, high = (np.nanmin(marks), np.nanmax(marks)) if np.isfinite(marks).any() else (0, 1)
    margin = 0.12 * max(high - low, 0.2)
    for place, (_, levels) in enumerate(columns):
        ax.fill_between(
            [place - 0.5, place + 0.5], levels[0].threshold, high + margin, color=MASK, lw=0
        )
        if not all(own.is_known for own in levels):
            ax.text(place, high + 0.5 * margin, "?", ha="center", va="center")
        for level in (own for own in levels if own.is_known):
            mass, ends = complex(level.mass), [place - 0.3, place + 0.3]
            kind = "continued" if level.is_continued else "solved"
            kind = "negative norm" if level.norm == -1 else kind
            label = kind if kind not in ax.get_legend_handles_labels()[1] else None
            ax.plot(ends, [mass.real] * 2, lw=2, label=label, **_LOOKS[kind])
            ax.fill_between(
                ends,
                mass.real + mass.imag,
                mass.real - mass.imag,
                color=COLOURS[5],
                alpha=0.3,
                lw=0,
            )
    if len(measured):
        ax.plot(measured, "x", color=COLOURS[-1], label="measured")
    ax.set_xticks(range(len(columns)), [label for label, _ in columns])
    ax.set(
        ylabel="$M$ [GeV]",
        xlim=(-0.5, len(columns) - 0.5),
        ylim=(max(low - margin, 0), high + margin),
    )
    if ax.get_legend_handles_labels()[1] not in ([], ["solved"]):
        ax.legend(frameon=False, fontsize="x-small", loc="lower right")


def draw_spectrum(levels: Sequence[Level], figure: Any) -> Any:
    """A panel for each pair of flavours."""
    panels: dict[tuple[str, str], dict[str, list[Level]]] = {}
    for level in levels:
        panels.setdefault(level.pair, {}).setdefault(wave_label(level.jpc), []).append(level)
    if not panels:
        raise ValueError("this spectrum has no state to draw")
    figure, grid = figure_for(figure, len(panels), _COLUMNS, _PANEL_INCHES)
    for number, (pair, columns) in enumerate(panels.items()):
        ax = figure.add_subplot(grid[number])
        draw_levels(ax, list(columns.items()))
        ax.set_title(literal(" ".join(pair)))
    return figure
