import enum
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

class NoSolution(RuntimeError): ...

class Quantity(enum.Enum):
    mass_squared = 0
    inverse = 1
    z = 2
    pole = 3

def renormalise(
    coupling: float, masses_squared: Sequence[float], point: float, /
) -> list[list[float]]: ...
def evaluate(
    coupling: float,
    origins: Sequence[Sequence[float]],
    quantity: Quantity,
    p_squared: NDArray[np.complex128],
    rtol: float,
    /,
) -> tuple[NDArray[np.complex128], NDArray[np.float64], str]: ...
