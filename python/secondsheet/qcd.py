"""Quarks and mesons in rainbow-ladder QCD, in GeV."""

from ._fit.quark_tables import TableFit, fit_interaction, fit_quark
from ._systems.qcd.diquarks import Diquark
from ._systems.qcd.flavours import Flavours
from ._systems.qcd.gluons import Gaussian, Interaction, MarisTandy, QinChang
from ._systems.qcd.mesons import Meson
from ._systems.qcd.photon import PhotonVertex
from ._systems.qcd.quarks import PoleQuark, Quark
from ._systems.qcd.spectrum import Spectrum
from ._systems.three_body.baryons import Baryon

__all__ = [
    "Baryon",
    "Diquark",
    "Flavours",
    "Gaussian",
    "Interaction",
    "MarisTandy",
    "Meson",
    "PhotonVertex",
    "PoleQuark",
    "QinChang",
    "Quark",
    "Spectrum",
    "TableFit",
    "fit_interaction",
    "fit_quark",
]
