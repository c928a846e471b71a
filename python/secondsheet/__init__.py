"""Bethe-Salpeter and scattering equations at complex energy, on both Riemann sheets."""

from . import _core, geometry, kinematics, loops, plots, propagators
from ._errors import AccuracyWarning, InaccessibleError
from ._estimate import Estimate
from ._ingredients import Exchange, Propagator
from ._model import Model
from ._model_file import load_model
from ._off_shell import OffShellFunction
from ._options import Options
from ._poles.results import Exclusion, Pole, Poles
from ._rvp import PadePole, rvp_pole
from ._scan import open_scan, scan
from ._schlessinger import Schlessinger

__version__: str = _core.version

__all__ = [
    "AccuracyWarning",
    "Estimate",
    "Exchange",
    "Exclusion",
    "InaccessibleError",
    "Model",
    "OffShellFunction",
    "Options",
    "PadePole",
    "Pole",
    "Poles",
    "Propagator",
    "Schlessinger",
    "geometry",
    "kinematics",
    "load_model",
    "loops",
    "open_scan",
    "plots",
    "propagators",
    "rvp_pole",
    "scan",
]
