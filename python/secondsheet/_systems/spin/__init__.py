"""Particles with spin."""
