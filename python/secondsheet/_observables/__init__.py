"""Amplitudes, phase shifts and off-shell functions, for any system."""
