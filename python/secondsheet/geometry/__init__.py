"""Cuts, regions and integration paths in the plane of r = √x."""

from ._cuts import Cut, cut_function
from ._paper import Classification, classify, one_cut_path, paper_cuts, paper_path, ray_path
from ._paths import Path, Segment, Verdict, find_path, validate

__all__ = [
    "Classification",
    "Cut",
    "Path",
    "Segment",
    "Verdict",
    "classify",
    "cut_function",
    "find_path",
    "one_cut_path",
    "paper_cuts",
    "paper_path",
    "ray_path",
    "validate",
]
