from collections.abc import Sequence

from .kernels import Kernel
from .solve import Solvable

class Forces:
    def add_exchange(
        self,
        kernel: Kernel,
        strength: float,
        matrix: Sequence[float],
        pseudovector: bool,
        kappa: float,
        longitudinal: float,
        /,
    ) -> None: ...
    def add_separable(
        self,
        cutoff: float,
        strength: float,
        l: int,
        weights: Sequence[float],
        bare_mass: float | None,
        /,
    ) -> None: ...

class Scalars(Solvable):
    def __init__(
        self,
        terms: Sequence[tuple[Kernel, float]],
        propagators: Sequence[Sequence[tuple[complex, complex]]],
        identical: bool,
        partition: float | None,
        crossed: Sequence[int],
        forces: Forces,
        /,
    ) -> None: ...
    def cuts(self, sqrt_t: complex, on_shell: bool, /) -> list[tuple[str, complex, complex]]: ...

class SpinWave(Solvable):
    def __init__(
        self,
        two_j: int,
        label: int,
        conjugation: int,
        terms: Sequence[tuple[Kernel, float, int]],
        masses: Sequence[float],
        partition: float | None,
        forces: Forces,
        /,
    ) -> None: ...
    def critical_coupling(self, sign: int, /) -> float: ...
    def structures(self) -> list[tuple[str, int]]: ...
    def states(self) -> list[tuple[int, int]]: ...

class ThreeBosons(Solvable):
    def __init__(self, inverse_a: float, unit: float, /) -> None: ...
    def dimer_binding(self) -> float: ...

class CoupledChannels:
    def __init__(
        self,
        masses: Sequence[Sequence[float]],
        terms: Sequence[tuple[Kernel, float, Sequence[float]]],
        forces: Forces,
        spinor: tuple[int, int] | None,
        /,
    ) -> None: ...
    def select(self, crossed: Sequence[int], wanted: Sequence[int], unit: float, /) -> Solvable: ...
