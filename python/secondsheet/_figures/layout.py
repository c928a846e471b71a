"""The panels of a figure."""

from typing import Any


def panels(figure: Any, rows: int = 1, columns: int = 1, **settings: Any) -> Any:
    """A flat array of Axes, with the figure sized to hold them."""
    figure.set_size_inches(4.2 * columns + (columns == 1), 3.5 * rows + 0.7)
    return figure.subplots(rows, columns, squeeze=False, subplot_kw=settings).ravel()
