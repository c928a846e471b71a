"""What mesons, their flavours and baryons have in common."""

from abc import abstractmethod
from collections.abc import Mapping
from typing import Any, ClassVar

from ..._equation.options import Options
from ..._equation.system import System
from .quarks import AnyQuark
from .spectrum import Level


class InGeV(System):
    """A system in GeV, with no overall coupling and no partial waves to name."""

    _LABELS: ClassVar[Mapping[str, Any]] = {}
    _HAS_C = False

    @property
    def c(self) -> float:
        """1: there is a pole where λ = 1."""
        return 1.0

    @property
    def unit(self) -> float:
        """1 GeV."""
        return 1.0

    @property
    def units(self) -> str:
        """Always "GeV"."""
        return "GeV"


class Hadron(InGeV):
    """One wave of two or three quarks."""

    _NAME: ClassVar[str]
    """That of its kind, in a model file."""

    @property
    @abstractmethod
    def _quarks(self) -> tuple[AnyQuark, ...]: ...

    @abstractmethod
    def _level(self, state: int, options: Options) -> Level:
        """One state, with NaN and the reason if it is out of reach."""
