"""Coupled channels."""
