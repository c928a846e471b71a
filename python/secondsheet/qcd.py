"""Quarks and mesons in rainbow-ladder QCD, in GeV."""

from ._fit.quark_tables import TableFit, fit_interaction, fit_quark
from ._systems.qcd.flavours import Flavours
from ._systems.qcd.gluons import Gaussian, Interaction, MarisTandy, QinChang
from ._systems.qcd.mesons import Meson
from ._systems.qcd.quarks import PoleQuark, Quark
from ._systems.qcd.spectrum import Spectrum

__all__ = [
    "Flavours",
    "Gaussian",
    "Interaction",
    "MarisTandy",
    "Meson",
    "PoleQuark",
    "QinChang",
    "Quark",
    "Spectrum",
    "TableFit",
    "fit_interaction",
    "fit_quark",
]
