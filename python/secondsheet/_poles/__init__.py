"""Poles on both sheets, as zeros of the Fredholm determinant in the plane of κ = √(1 + t)."""
