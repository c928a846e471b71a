"""Bethe-Salpeter and scattering equations at complex energy, on both Riemann sheets."""

# The dataclasses of qcd look up their public module, so that comes before the plots that use them.
from . import qcd  # isort: skip
from . import _core, geometry, kinematics, loops, plots, propagators
from . import _released as _released
from ._base.errors import AccuracyWarning, InaccessibleError
from ._base.estimate import Estimate
from ._base.tables import Table
from ._equation.options import Options
from ._fit.datum import Datum
from ._fit.phases import Phases, read_phases
from ._fit.prediction import Prediction
from ._fit.result import Fit
from ._fit.run import fit
from ._observables.off_shell import OffShellFunction
from ._observables.structure import BoundState
from ._pade.schlessinger import Schlessinger
from ._poles.results import ChannelPole, Exclusion, Pole, Poles, Trajectory
from ._poles.rvp import PadePole, rvp_pole
from ._scan import open_scan, scan
from ._systems.channels.model import CoupledChannels
from ._systems.files import load_model, save_model
from ._systems.kernels import Exchange, Gaussian, Kernel
from ._systems.propagator import Propagator
from ._systems.scalars import Model
from ._systems.separable import BarePole, Contact
from ._systems.spin.fermions import Fermions, FermionScalar
from ._systems.three_body.scalars import ThreeScalars
from ._systems.three_bosons.model import ThreeBosons

__version__: str = _core.version

__all__ = [
    "AccuracyWarning",
    "BarePole",
    "BoundState",
    "ChannelPole",
    "Contact",
    "CoupledChannels",
    "Datum",
    "Estimate",
    "Exchange",
    "Exclusion",
    "FermionScalar",
    "Fermions",
    "Fit",
    "Gaussian",
    "InaccessibleError",
    "Kernel",
    "Model",
    "OffShellFunction",
    "Options",
    "PadePole",
    "Phases",
    "Pole",
    "Poles",
    "Prediction",
    "Propagator",
    "Schlessinger",
    "Table",
    "ThreeBosons",
    "ThreeScalars",
    "Trajectory",
    "fit",
    "geometry",
    "kinematics",
    "load_model",
    "loops",
    "open_scan",
    "plots",
    "propagators",
    "qcd",
    "read_phases",
    "rvp_pole",
    "save_model",
    "scan",
]
