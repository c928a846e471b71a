from collections.abc import Sequence

from .kernels import Kernel
from .quarks import Quark, _Found
from .solve import Request, Solvable

class Constituents: ...

class Flavours:
    def __init__(
        self, cycle: Sequence[float], signs: Sequence[int], spectators: Sequence[int], /
    ) -> None: ...

class Numbers:
    def __init__(self, two_spin: int, two_j: int, parity: int, flavours: Flavours, /) -> None: ...

class ThreeBody(Solvable):
    def __init__(
        self,
        numbers: Numbers,
        constituents: Constituents,
        pairs: Sequence[Solvable],
        coupling: float,
        rough_degree: int,
        /,
    ) -> None: ...
    def resting_entries(self) -> list[list[int]]: ...
    def free_mass(self) -> float: ...
    def mass_limit(self) -> float: ...
    def squared_mass(self, request: Request, threads: int, /) -> _Found: ...
    def shares(self, request: Request, threads: int, sqrt_t: complex, /) -> _Found: ...
    def amplitude(
        self,
        request: Request,
        threads: int,
        sqrt_t: complex,
        points: Sequence[Sequence[Sequence[float]]],
        whole: bool,
        /,
    ) -> _Found: ...

def three_scalars(terms: Sequence[tuple[Kernel, float]], /) -> Constituents: ...
def three_quarks(kinds: Sequence[Quark], members: Sequence[int], /) -> Constituents: ...
