from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

_Values = NDArray[np.complex128]

class Kernel:
    @property
    def masses(self) -> list[complex]: ...
    @property
    def width(self) -> float: ...

def yukawa(beta: float, /) -> Kernel: ...
def monopole(beta: float, cutoff: float, /) -> Kernel: ...
def poles(masses_and_weights: Sequence[tuple[float, float, float]], /) -> Kernel: ...
def gaussian(width: float, /) -> Kernel: ...
def function(
    values_or_failure: Callable[[_Values], _Values | str],
    masses: Sequence[complex],
    width: float,
    positive: bool,
    shadows: Sequence[tuple[float, float, float, str]],
    /,
) -> Kernel: ...
def fitted(
    exact: Kernel,
    region: tuple[float, float, float],
    fits: Sequence[tuple[float, _Values, _Values]],
    /,
) -> Kernel: ...
