"""Coupled channels of scalars."""
