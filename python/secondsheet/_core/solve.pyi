from enum import Enum
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .geometry import Path

class Solvable: ...
class Held: ...

class Observable(Enum):
    inverse_eigenvalues = ...
    vertex = ...
    partial_wave = ...
    born = ...
    rescattering = ...
    amplitude = ...
    off_shell_vertex = ...
    half_off_shell = ...
    eigenfunction = ...

class Request:
    observable: Observable
    sheet: int
    count: int
    def __init__(
        self,
        observable: Observable,
        l: int,
        sheet: int,
        count: int,
        rtol: float,
        atol: float,
        direct: bool,
        contour: Path | None,
        radial_nodes: int,
        angular_nodes: int,
        time_parity: int,
        direction: int,
        floor: float,
        coupling: float,
        slack: float,
        expected: int,
        rough: bool,
        only_state: int,
        mixing_share: float,
        bare_coupling: float,
        variations: tuple[Solvable, ...],
        /,
    ) -> None: ...

def gathered_latitudes(poles: list[complex], degree: int, depth: float, /) -> list[float]: ...
def solve_points(
    system: Solvable,
    request: Request,
    sqrt_t: NDArray[Any],
    radius: NDArray[Any],
    couplings: NDArray[Any],
    angles: NDArray[Any],
    threads: int,
    keep_going: bool,
    radii: list[float],
    held: Held | None,
    /,
) -> tuple[NDArray[np.complex128] | None, NDArray[np.float64] | None, dict[int, str]]: ...
