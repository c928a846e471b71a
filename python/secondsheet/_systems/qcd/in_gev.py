"""What mesons and their flavours have in common."""

from collections.abc import Mapping
from typing import Any, ClassVar

from ..._equation.system import System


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
