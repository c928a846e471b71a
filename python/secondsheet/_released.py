"""The private names that the pickles of earlier releases refer to, where they stood then."""

import sys
from types import ModuleType
from typing import Any

from ._base import estimate
from ._base.computed import ComputedArray
from ._equation.options import Settings
from ._pade.continued_fraction import ContinuedFraction
from ._pade.samples import Samples


class _NumberedSamples(Samples):
    """Samples that knew their rows by number, and had no stated noise."""

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, noise=None, places=[f"row {row + 1}" for row in state["rows"]])


for _module, _name, _class in (
    ("_options", "Settings", Settings),
    ("_continued_fraction", "ContinuedFraction", ContinuedFraction),
    ("_samples", "Samples", _NumberedSamples),
):
    _alias = sys.modules[f"secondsheet.{_module}"] = ModuleType(f"secondsheet.{_module}")
    setattr(_alias, _name, _class)
vars(estimate)["_Computed"] = ComputedArray
