"""Plots. Each function takes an optional matplotlib Axes as `ax`, and returns the Axes."""

from ._channels import line_shapes, uniformised_poles
from ._currents import photon_vertex, transition_form_factor
from ._curves import argand, bands, eigenvalues, phase_shifts, vertex
from ._efimov import efimov
from ._geometry import cuts_and_path, region_map
from ._hadrons import baryon_masses, hadron_spectrum, meson_spectrum
from ._loops import loop_cuts, mass_functions
from ._poles import rvp_regions, rvp_scatter, trajectory
from ._quarks import meson_eigenvalues, quark_mass_functions, quark_plane
from ._sheets import phase_portrait, surface, threshold_plane
from ._structure import form_factor, light_front, wave_function

__all__ = [
    "argand",
    "bands",
    "baryon_masses",
    "cuts_and_path",
    "efimov",
    "eigenvalues",
    "form_factor",
    "hadron_spectrum",
    "light_front",
    "line_shapes",
    "loop_cuts",
    "mass_functions",
    "meson_eigenvalues",
    "meson_spectrum",
    "phase_portrait",
    "phase_shifts",
    "photon_vertex",
    "quark_mass_functions",
    "quark_plane",
    "region_map",
    "rvp_regions",
    "rvp_scatter",
    "surface",
    "threshold_plane",
    "trajectory",
    "transition_form_factor",
    "uniformised_poles",
    "vertex",
    "wave_function",
]
