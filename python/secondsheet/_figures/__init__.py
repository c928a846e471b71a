"""The figures of the paper, each as a picture and a file of its numbers."""

import inspect
from collections.abc import Callable
from pathlib import Path
from typing import Any

from .._cli.output import json_text
from ..plots._canvas import NUMBERS
from . import contours, diagrams, results

# By name: the number in the paper, and what draws on an empty matplotlib Figure.
FIGURES: dict[str, tuple[int, Callable[[Any], None]]] = {
    draw.__name__.replace("_", "-"): (number, draw)
    for number, draw in {
        1: diagrams.one_pole,
        2: diagrams.t_plane,
        3: diagrams.sqrt_t_plane,
        4: diagrams.two_poles,
        5: diagrams.minkowski_path,
        7: results.mass_functions,
        9: contours.one_cut,
        10: results.eigenvalues_below_threshold,
        11: results.eigenvalues_above_threshold,
        12: diagrams.two_sheets,
        13: results.rvp,
        14: results.vertex,
        16: diagrams.mandelstam_plane,
        17: diagrams.kinematic_domain,
        18: results.partial_wave,
        19: results.pole_trajectory,
        20: results.bands,
        21: results.partial_wave_light_exchange,
        22: contours.two_cuts,
        23: contours.regions,
        24: contours.region_paths,
        25: contours.angular_grid,
    }.items()
}


def _numbers(ax: Any) -> dict[str, Any]:
    """What the plot recorded, with errors; or else the points of its labelled curves."""
    curves = {
        line.get_label(): {"x": line.get_xdata(), "y": line.get_ydata()}
        for line in ax.lines
        if not line.get_label().startswith("_")
    }
    return NUMBERS.get(ax, curves)


def make(name: str, directory: Path, dpi: int) -> list[Path]:
    """Compute one figure, and write NAME.png and NAME.json."""
    from matplotlib import style
    from matplotlib.figure import Figure

    number, draw = FIGURES[name]
    picture, numbers = directory / f"{name}.png", directory / f"{name}.json"
    with style.context("default"):
        figure = Figure(layout="constrained")
        draw(figure)
        figure.savefig(picture, dpi=dpi)
    panels = [
        {"title": ax.get_title(), "data": data} for ax in figure.axes if (data := _numbers(ax))
    ]
    document = {"figure": number, "caption": inspect.getdoc(draw), "panels": panels}
    numbers.write_text(json_text(document) + "\n", "utf-8")
    return [picture, numbers]
