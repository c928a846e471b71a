"""Fits of a model's parameters to phase shifts and to single numbers."""
