"""The picture of a fit."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from .._fit.result import Panel
from ._canvas import COLOURS, figure_for, literal

_COLUMNS = 4
_PANEL_INCHES = 3.3, 3.1


def _draw(panel: Panel, above: Any, below: Any) -> None:
    errors = None if np.isnan(panel.errors).all() else panel.errors
    points = {"fmt": "o", "markersize": 3.5, "color": COLOURS[1]}
    shade = {"color": COLOURS[0], "alpha": 0.25, "linewidth": 0}
    band = np.where(np.isfinite(panel.band), panel.band, np.nan)
    above.fill_between(panel.grid, panel.curve - band, panel.curve + band, **shade)
    above.plot(panel.grid, panel.curve, color=COLOURS[0], label="fit")
    above.errorbar(panel.energies, panel.measured, errors, label="data", **points)
    above.set_ylabel(literal(panel.name) + " [°]" * panel.is_angle)
    above.tick_params(labelbottom=False)
    below.fill_between(panel.grid, -band, band, **shade)
    below.axhline(0, color=COLOURS[0], linewidth=0.8)
    below.errorbar(panel.energies, panel.residuals, errors, **points)
    below.set(xlabel=literal(panel.axis), ylabel="data \N{MINUS SIGN} fit")


def draw_fit(panels: Sequence[Panel], figure: Any) -> Any:
    """Each panel above its residuals."""
    figure, grid = figure_for(figure, len(panels), _COLUMNS, _PANEL_INCHES)
    for number, panel in enumerate(panels):
        own = grid[number].subgridspec(2, 1, height_ratios=(3, 1), hspace=0)
        above = figure.add_subplot(own[0])
        _draw(panel, above, figure.add_subplot(own[1], sharex=above))
        if not number:
            above.legend(frameon=False, fontsize="small")
    return figure
