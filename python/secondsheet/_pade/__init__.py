"""Rational fits, and users' data files. Nothing here knows any model."""
