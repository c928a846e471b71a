"""The partial waves of coupled channels: those of scalars, or of a fermion and a scalar."""

from typing import Any, NamedTuple

from ... import _core
from ..._base.arguments import integer
from ..._equation.options import MAX_L
from ..separable import Separable
from ..spin.names import MAX_J, Names, states_of
from .wave import ChannelWave, SpinChannelWave


class Partial(NamedTuple):
    """One partial wave."""

    l: int
    weight: float
    """In a cross section."""
    number: int
    """Its place in a sum over all waves."""
    name: str | None = None
    spinor: tuple[int, int] | None = None
    """Twice its J, and its l."""

    def components(self, channels: tuple[str, ...]) -> tuple[str, ...]:
        """Those of its amplitude."""
        if self.spinor is None:
            return channels
        alone = _core.systems.SpinWave(*self.spinor, 0, [], (1, 1), None, _core.systems.Forces())
        return tuple(f"{own}: {name}" for own in channels for name, _ in alone.structures())


class ScalarWaves:
    """They are named by l."""

    fermions, last = 0, MAX_L
    labels: dict[str, Any] = {"l": 0}  # noqa: RUF012
    kind: type[ChannelWave] = ChannelWave

    def named(self, l: object = 0, **_: Any) -> Partial:
        own = integer("l", l, 0, MAX_L)
        return Partial(own, 2 * own + 1, own)

    def numbered(self, number: int) -> list[Partial]:
        return [self.named(number)]

    def of_term(self, term: Separable) -> Partial:
        return self.named(term.l or 0)


class SpinorWaves(ScalarWaves):
    """They are named as for a `FermionScalar`."""

    fermions, last = 1, MAX_J
    labels: dict[str, Any] = {"wave": "S1/2"}  # noqa: RUF012
    kind = SpinChannelWave
    _names = Names(half_integer=True, antiparticle=False, alike=False)

    def named(self, l: object = 0, wave: object = None, **_: Any) -> Partial:
        (state,) = self._names.read("S1/2" if wave is None else wave).states
        two_j = state.two_j
        return Partial(state.l, (two_j + 1) / 2, two_j // 2, str(state), (two_j, state.l))

    def numbered(self, number: int) -> list[Partial]:
        return [self.named(wave=str(state)) for state in states_of(2 * number + 1)]

    def of_term(self, term: Separable) -> Partial:
        return self.named(wave=str(self._names.of_term(term).states[0]))
