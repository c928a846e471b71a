"""What the plots of computed values share: axes, colours, and a record of the numbers drawn."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any, TypeVar
from weakref import WeakKeyDictionary

import numpy as np

from .._base.arguments import real_array

# The palette of Okabe and Ito, which colour-blind readers can tell apart.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
DASHES = ("-", "--", "-.", ":")
MASK = "#d9d9d9"
RE_SQRT_T, IM_SQRT_T = r"Re $\sqrt{t}$", r"Im $\sqrt{t}$"
SIDE_BY_SIDE = rf"sheet II  $\leftarrow$  {RE_SQRT_T}  $\rightarrow$  sheet I"
PARTS: dict[str, tuple[Callable[[Any], Any], str]] = {
    "real": (np.real, "Re {}"),
    "imag": (np.imag, "Im {}"),
    "abs": (np.abs, "|{}|"),
    "log": (lambda z: np.log10(np.where(z == 0, np.nan, np.abs(z))), "log₁₀ |{}|"),
}

Kind = TypeVar("Kind")
NUMBERS: WeakKeyDictionary[Any, dict[str, dict[str, Any]]] = WeakKeyDictionary()


def canvas(ax: Any, *, three_d: bool = False) -> Any:
    """The given Axes, or those of a new figure."""
    from matplotlib.axes import Axes

    if ax is None:
        from matplotlib import pyplot

        return pyplot.figure(layout="constrained").add_subplot(projection="3d" if three_d else None)
    if (instance("ax", ax, Axes).name == "3d") != three_d:
        raise ValueError(f"ax must {'' if three_d else 'not '}have projection='3d' for this plot")
    return ax


def figure_for(figure: Any, panels: int, most: int, inches: tuple[float, float]) -> tuple[Any, Any]:
    """The given Figure or a new one, and a grid of panels in it with at most so many columns."""
    from matplotlib.figure import FigureBase

    columns = min(panels, most)
    rows = -(-panels // columns)
    if figure is None:
        from matplotlib import pyplot

        figure = pyplot.figure(layout="constrained")
    if not instance("figure", figure, FigureBase).axes and hasattr(figure, "set_size_inches"):
        figure.set_size_inches(max(inches[0] * columns, 5), inches[1] * rows + 0.6)
    return figure, figure.add_gridspec(rows, columns)


def instance(name: str, value: object, kind: type[Kind]) -> Kind:
    """The value, if it is of that kind."""
    if not isinstance(value, kind):
        raise TypeError(f"{name} must be a {kind.__name__}, not {type(value).__name__}")
    return value


def samples(name: str, value: object, low: float = -np.inf, least: int = 2) -> Any:
    """A list of real numbers."""
    array = np.atleast_1d(real_array(name, value, low))
    if array.ndim != 1 or array.size < least:
        raise ValueError(f"{name} must be a list of at least {least} numbers")
    return array


def record(ax: Any, name: str, **columns: Any) -> None:
    """Keep the numbers behind a plot, for as long as its Axes live."""
    NUMBERS.setdefault(ax, {})[name] = columns


def style(index: int) -> dict[str, Any]:
    """A colour and a dash pattern, so that neither has to tell curves apart alone."""
    return {"color": COLOURS[index % len(COLOURS)], "linestyle": DASHES[index % len(DASHES)]}


def literal(text: object) -> str:
    """A user's text as a label that matplotlib neither typesets nor hides."""
    return ("\N{ZERO WIDTH SPACE}" if str(text).startswith("_") else "") + str(text).replace(
        "$", r"\$"
    )


def legend_below(ax: Any, columns: int = 3) -> None:
    """A legend under the x label, where it covers nothing."""
    from matplotlib.transforms import ScaledTranslation

    below = ax.transAxes + ScaledTranslation(0, -0.5, ax.figure.dpi_scale_trans)
    place = {"loc": "upper center", "bbox_to_anchor": (0.5, 0), "bbox_transform": below}
    if ax.get_legend_handles_labels()[0]:
        ax.legend(ncols=columns, frameon=False, fontsize="small", columnspacing=1, **place)


def named(name: str, given: object, kind: type[Kind]) -> list[tuple[str | None, Kind]]:
    """One item, a list of them, or a dictionary from labels to them."""
    listed = given.items() if isinstance(given, Mapping) else None
    if listed is None:
        listed = [(None, one) for one in (given if isinstance(given, Iterable) else [given])]  # type: ignore[assignment]
    if not listed:
        raise ValueError(f"{name} is empty; give at least one")
    return [(key and literal(key), instance(f"each of {name}", one, kind)) for key, one in listed]
