"""What a model is, apart from what can be computed from it."""

import cmath
import reprlib
from collections.abc import Sequence
from typing import Any, NoReturn, Self

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arguments import ComplexArray, complex_array, flag, positive_number, real_number
from ._ingredients import Exchange, Propagator

MAX_BETA = 1e3
MIN_BETA = 1e-6
MAX_EXCHANGES = 16
MIN_MASS, MAX_MASS = 1e-4, 1e3
"""The range of a propagator pole's |mass|, in units of m."""


def _items(name: str, value: object, what: str, sizes: range) -> tuple[Any, ...]:
    if not isinstance(value, list | tuple) and not (isinstance(value, np.ndarray) and value.ndim):
        raise TypeError(f"{name} must be {what}, not {reprlib.repr(value)}")
    if len(value) not in sizes:
        raise ValueError(f"{name} must be {what}, not {len(value)} of them")
    return tuple(value)


def _checked_exchanges(beta: Any, c: Any, exchanges: object) -> tuple[Exchange, ...]:
    if exchanges is None:
        if beta is None:
            raise TypeError("a Model needs beta, the exchanged mass over m, or a list of exchanges")
        return (Exchange(beta=beta, c=c),)
    if beta is not None or c is not None:
        raise ValueError("give either beta and c, or exchanges with a beta and c each, not both")
    what = f"a list of 1 to {MAX_EXCHANGES} Exchange objects"
    listed = _items("exchanges", exchanges, what, range(1, MAX_EXCHANGES + 1))
    if not all(isinstance(exchange, Exchange) for exchange in listed):
        raise TypeError(f"exchanges must be {what}, not {reprlib.repr(exchanges)}")
    if len(listed) > 1 and any(exchange.c is None for exchange in listed):
        raise ValueError("each of several exchanges needs its coupling c")
    return listed


def _checked_particles(
    masses: object, propagators: object
) -> tuple[tuple[float, float], tuple[Propagator, Propagator]]:
    pair = (1.0, 1.0)
    if masses is not None:
        first, second = _items("masses", masses, "a pair of numbers", range(2, 3))
        pair = (positive_number("masses", first), positive_number("masses", second))
        if not 1e-100 < min(pair) <= max(pair) < 1e100:
            raise ValueError("masses must lie between 1e-100 and 1e100; choose other units")
    if propagators is None:
        return pair, (Propagator(pair[0] ** 2), Propagator(pair[1] ** 2))
    what = "a Propagator or a pair of them"
    if isinstance(propagators, Propagator):
        propagators = (propagators, propagators)
    one, two = _items("propagators", propagators, what, range(2, 3))
    if not (isinstance(one, Propagator) and isinstance(two, Propagator)):
        raise TypeError(f"propagators must be {what}, not {reprlib.repr(propagators)}")
    found = (one.mass or pair[0], two.mass or pair[1])
    if masses is not None and not np.allclose(found, pair, rtol=1e-9, atol=0):
        raise ValueError(
            f"masses {pair} differ from the propagators' lightest real poles {found}; "
            "leave masses out"
        )
    return found, (one, two)


class Description:
    """The particles and exchanges of a model. It is immutable, hashable and picklable."""

    _given: dict[str, Any]
    _core_model: _core.solve.Model

    exchanges: tuple[Exchange, ...]
    """The exchanges, each with its `beta`."""
    masses: tuple[float, float]
    """The two masses, in the user's units."""
    propagators: tuple[Propagator, Propagator]
    """The two propagators, in the user's units."""
    identical: bool
    """Whether the kernel is symmetrised."""
    partition: float | None
    """The first particle's share of the total momentum; None if it is chosen automatically."""

    def __init__(
        self,
        beta: float | None = None,
        c: float | None = None,
        *,
        exchanges: Sequence[Exchange] | None = None,
        masses: Sequence[float] | None = None,
        propagators: Propagator | Sequence[Propagator] | None = None,
        identical: bool | None = None,
        partition: float | None = None,
    ) -> None:
        state = vars(self)
        listed = _checked_exchanges(beta, c, exchanges)
        state["masses"], state["propagators"] = _checked_particles(masses, propagators)
        state["exchanges"] = tuple(map(self._in_units, listed))
        poles = [self._scaled_poles(particle) for particle in (0, 1)]
        alike = poles[0] == poles[1]
        state["identical"] = alike if identical is None else flag("identical", identical)
        if self.identical and not alike:
            raise ValueError("identical=True needs equal masses and propagators; leave it out")
        if partition is not None:
            partition = real_number("partition", partition, 0, 1)
            if self.identical and partition != 0.5:
                raise ValueError("identical particles have partition=0.5; pass identical=False")
        state["partition"] = partition
        state["_given"] = {
            "exchanges": listed,
            "masses": None if masses is None else self.masses,
            "propagators": None if propagators is None else self.propagators,
            "identical": None if identical is None else self.identical,
            "partition": partition,
        }
        several = len(listed) > 1
        terms = [(e.beta or 0.0, (e.c or 0.0) if several else 1.0) for e in self.exchanges]
        state["_core_model"] = _core.solve.Model(terms, poles, self.identical, partition)

    def _in_units(self, exchange: Exchange) -> Exchange:
        beta = (exchange.beta or 0.0) if exchange.mass is None else exchange.mass / self.unit
        if beta != 0 and not MIN_BETA <= beta <= MAX_BETA:
            raise ValueError(
                f"beta, the exchanged mass over the mean mass {self.unit:g}, must be 0 or from "
                f"{MIN_BETA:g} to {MAX_BETA:g}, not {beta:g}"
            )
        return Exchange(beta=beta, c=exchange.c)

    def _scaled_poles(self, particle: int) -> list[tuple[complex, complex]]:
        """The (mass, residue) of each pole in units of m, in a fixed order."""
        propagator = self.propagators[particle]
        # The two masses must add up to exactly 2, or threshold would move off sqrt_t = 1j.
        heavier = max(self.masses) / self.unit
        own = heavier if self.masses[particle] == max(self.masses) else 2 - heavier
        poles: list[tuple[complex, complex]] = []
        for pole, residue in zip(propagator.poles, propagator.residues, strict=True):
            is_particle = pole.imag == 0 and pole.real**0.5 == propagator.mass
            mass = own if is_particle else cmath.sqrt(pole) / self.unit
            if not MIN_MASS <= abs(mass) <= MAX_MASS:
                raise ValueError(
                    f"masses and the masses of propagators' poles must be from {MIN_MASS:g} to "
                    f"{MAX_MASS:g} times the mean mass {self.unit:g}, not {abs(mass):g} times"
                )
            poles.append((mass, residue))
        return sorted(poles, key=lambda pole: (pole[0].real, pole[0].imag))

    @property
    def beta(self) -> float:
        """The mass of the exchange over m; of the lightest, if there are several."""
        return min(exchange.beta or 0.0 for exchange in self.exchanges)

    @property
    def c(self) -> float | None:
        """The overall factor of the kernel, so that there is a pole where 1/λ = c.

        It is the coupling of a single exchange. Several exchanges carry their own couplings, and
        then it is 1.
        """
        return self.exchanges[0].c if len(self.exchanges) == 1 else 1.0

    @property
    def unit(self) -> float:
        """The unit m, the mean of the two masses, in the user's units."""
        return (self.masses[0] + self.masses[1]) / 2

    @property
    def _time_parities(self) -> tuple[int | None, ...]:
        """The classes of states under the reflection of relative time, those of f_l first."""
        if self.identical:
            return (1,)
        return (1, -1) if self._scaled_poles(0) == self._scaled_poles(1) else (None,)

    def _balanced(self) -> Self:
        """With the automatic partition, which moves no pole and shows the time parity."""
        return self if self.partition is None else self.replace(partition=None)

    def replace(self, **changes: Any) -> Self:
        """A copy with some of the constructor's arguments changed.

        With several exchanges, `c` multiplies all their couplings.
        """
        arguments = dict(self._given)
        if "exchanges" not in changes:
            listed: tuple[Exchange, ...] = arguments["exchanges"]
            if "beta" in changes:
                if len(listed) > 1:
                    raise ValueError("beta is ambiguous with several exchanges; replace exchanges")
                listed = (Exchange(beta=changes.pop("beta"), c=listed[0].c),)
            if "c" in changes:
                c = changes.pop("c")
                couplings = (
                    [c] if len(listed) == 1 else [real_number("c", c) * (e.c or 0) for e in listed]
                )
                listed = tuple(
                    Exchange(beta=e.beta, mass=e.mass, c=new)
                    for e, new in zip(listed, couplings, strict=True)
                )
            arguments["exchanges"] = listed
        return type(self)(**(arguments | changes))

    def sqrt_t(self, *, mass: ArrayLike | None = None, s: ArrayLike | None = None) -> ComplexArray:
        """√t = iM/2m for a total `mass` M, or for `s` = M², in the user's units.

        Above threshold a real energy gives the side t + i0, which is s - i0. The physical
        amplitude is the complex conjugate of the one there.
        """
        if (mass is None) == (s is None):
            raise ValueError("give either mass or s, and not both")
        total = np.sqrt(complex_array("s", s)) if mass is None else complex_array("mass", mass)
        result: ComplexArray = 0.5j * total / self.unit + 0.0
        return result

    def total_mass(self, sqrt_t: ArrayLike) -> ComplexArray:
        """M = -2im√t in the user's units, which is M - iΓ/2 at a resonance."""
        result: ComplexArray = -2j * self.unit * complex_array("sqrt_t", sqrt_t) + 0.0
        return result

    def _key(self) -> tuple[Any, ...]:
        return self.exchanges, self.masses, self.propagators, self.identical, self.partition

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Description) and self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError(f"a Model is immutable; use model.replace({name}=...)")

    def __delattr__(self, name: str) -> NoReturn:
        raise AttributeError("a Model is immutable")

    def __getstate__(self) -> dict[str, Any]:
        return self._given

    def __setstate__(self, state: dict[str, Any]) -> None:
        Description.__init__(self, **state)

    def __repr__(self) -> str:
        given = dict(self._given)
        listed = given.pop("exchanges")
        simple = len(listed) == 1 and listed[0].mass is None
        given = (
            {"beta": self.beta, "c": self.c} if simple else {"exchanges": list(listed)}
        ) | given
        shown = (f"{name}={value!r}" for name, value in given.items() if value is not None)
        return f"Model({', '.join(shown)})"
