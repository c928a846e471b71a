"""Two fermions, and a fermion with a scalar."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, ClassVar, Unpack

from numpy.typing import ArrayLike

from ..._base.arguments import flag
from ..._base.estimate import Estimate
from ..._equation.options import Options, settle
from ..._equation.units import Energy, in_degrees
from ..._observables import mixing
from ..kernels import Term
from ..scattering import Entrance
from .pair import WithSpin


class Fermions(WithSpin):
    """Two fermions, or a fermion and an antifermion, in the ladder approximation.

    The units, the energies and the options are those of `Model`. A `wave` is a state such as
    "1S0", the default, or "3S1", which includes "3D1". It can also be J^P such as "1+", or
    J^PC such as "0-+" for a fermion and an antifermion of equal mass.

    Parameters
    ----------
    exchanges
        A list of `Exchange`, `Gaussian` and `Kernel`, each with its `coupling`, and of `Contact`
        and `BarePole`. Factors of isospin belong in their `c`, unless an exchange is `isovector`.
    masses
        The two masses, in any units. They are 1 and 1 by default.
    antiparticle
        Whether the second is an antifermion. A vector with a positive `c` then attracts, whereas
        it repels two fermions.
    partition
        The first particle's share of the total momentum, as in `Model`.
    units
        The name of the masses' units, as in `Model`.

    Examples
    --------
    >>> pair = Fermions(exchanges=[Exchange(beta=0.5, cutoff=2)], antiparticle=True)
    >>> print(f"{pair.inverse_eigenvalues(0.95j, wave='3S1')[0]:.7f}")
    0.3367627
    """

    __module__ = "secondsheet"
    _LABELS: ClassVar = {"wave": "1S0"}

    antiparticle: bool
    """Whether the second particle is an antifermion."""

    def __init__(
        self,
        exchanges: Sequence[Term],
        *,
        masses: Sequence[float] | None = None,
        antiparticle: bool = False,
        partition: float | None = None,
        units: str | None = None,
    ) -> None:
        anti = vars(self)["antiparticle"] = flag("antiparticle", antiparticle)
        super().__init__(exchanges, masses, partition, half_integer=False, antiparticle=anti)
        self._given["antiparticle"] = anti
        self._name_units(units)

    def _table(self) -> dict[str, Any]:
        return {"system": "fermions", "antiparticle": self.antiparticle} | super()._table()

    def mixing_angle(
        self,
        k: ArrayLike | None = None,
        *,
        mass: ArrayLike | None = None,
        lab_energy: ArrayLike | None = None,
        wave: str = "3S1",
        degrees: bool = False,
        **options: Unpack[Options],
    ) -> Estimate:
        """ε in radians in the bar convention, in which S₁₂ = i sin 2ε e^(i(δ₁ + δ₂)).

        `wave` is either of the two states that mix. Above the inelastic threshold ε is complex.

        Parameters
        ----------
        k
            The momentum in the centre-of-mass frame, in units of m.
        mass
            Instead of `k`, the total mass in the user's units.
        lab_energy
            Instead of `k`, the first particle's kinetic energy with the second at rest, in the
            user's units.
        wave
            With spin, the wave, such as "3S1" or "P3/2".
        degrees
            Whether to give degrees rather than radians.
        options
            `rtol`, and the other common `Options`.

        Returns
        -------
        An `Estimate`, in the shape of the arguments.

        Examples
        --------
        >>> pair = Fermions([Exchange(beta=0.5, c=0.1, cutoff=2)])
        >>> print(f"{pair.mixing_angle(0.3, degrees=True, rtol=1e-4):.3f}")
        -0.016
        """
        own = self._scattering(wave, whole=True)
        if own.states < 2:
            raise ValueError(f"wave={wave!r} mixes with no other; name one such as '3S1'")
        energy, entrance = Energy.given(k, mass, lab_energy), Entrance(own, self.masses)
        return in_degrees(self._at(entrance, energy, mixing.mixing_angle, settle(options)), degrees)


class FermionScalar(WithSpin):
    """A fermion and a scalar particle that exchange scalars or vectors, in a ladder.

    The units, the energies and the options are those of `Model`. A `wave` is a state such as
    "S1/2", the default, or "P3/2". It can also be J^P such as "1/2+", with P = (-1)^l.

    Parameters
    ----------
    exchanges
        The terms of the kernel, as for a `Model`. The product of two scalar vertices is 16π² m c.
    masses
        Those of the fermion and of the scalar, in any units. They are 1 and 1 by default.
    partition
        The fermion's share of the total momentum, as in `Model`.
    units
        The name of the masses' units, as in `Model`.

    Examples
    --------
    >>> pair = FermionScalar(exchanges=[Exchange(beta=0.5, cutoff=2)])
    >>> print(f"{pair.inverse_eigenvalues(0.95j, wave='S1/2')[0]:.7f}")
    0.6557736
    """

    __module__ = "secondsheet"
    _LABELS: ClassVar = {"wave": "S1/2"}

    def __init__(
        self,
        exchanges: Sequence[Term],
        *,
        masses: Sequence[float] | None = None,
        partition: float | None = None,
        units: str | None = None,
    ) -> None:
        super().__init__(exchanges, masses, partition, half_integer=True, antiparticle=False)
        self._name_units(units)

    def _table(self) -> dict[str, Any]:
        return {"system": "fermion-scalar"} | super()._table()
