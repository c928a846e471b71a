"""Quarks and mesons in rainbow-ladder QCD, in GeV."""

from ._systems.qcd.gluons import Gaussian, Interaction, MarisTandy, QinChang
from ._systems.qcd.mesons import Meson
from ._systems.qcd.quarks import PoleQuark, Quark

__all__ = ["Gaussian", "Interaction", "MarisTandy", "Meson", "PoleQuark", "QinChang", "Quark"]
