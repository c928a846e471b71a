"""Plots. Each function takes an optional Axes, draws on it or on a new one, and returns it."""

from ._geometry import cuts_and_path, region_map

__all__ = ["cuts_and_path", "region_map"]
