"""Between the unit m, in which everything is solved, and the user's units."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._base.arguments import ComplexArray, RealArray, complex_array, flag, one_of, real_array
from .._base.estimate import Estimate, gathered
from .._base.tables import Table

IN_MEV = {"eV": 1e-6, "keV": 1e-3, "MeV": 1.0, "GeV": 1e3}
HBAR_C = 197.3269804593025
"""In MeV fm. It is exact in the SI."""


def scaled(estimate: Estimate, factor: float) -> Estimate:
    """A solver's result in other units."""
    value, error = estimate.value * factor, estimate.error * factor
    return Estimate(value, error, estimate.converged, estimate.reason)


def in_degrees(angle: Estimate, degrees: object) -> Estimate:
    """An angle, for the argument `degrees`."""
    return scaled(angle, 180 / np.pi) if flag("degrees", degrees) else angle


def on_thresholds(mass: ArrayLike, thresholds: Iterable[float]) -> RealArray:
    """The argument `mass`, moved onto any threshold that it misses only by rounding."""
    totals = real_array("mass", mass)
    for threshold in thresholds:
        totals[np.abs(totals - threshold) <= 2 * np.spacing(threshold)] = threshold
    return totals


class Energy(NamedTuple):
    """Real energies, as the user gave them."""

    name: str
    """That of the argument."""
    values: Any

    @classmethod
    def given(cls, k: object, mass: object, lab_energy: object) -> Energy:
        """From the three arguments, of which one must be there."""
        ways = {"k": k, "mass": mass, "lab_energy": lab_energy}
        given = [cls(name, own) for name, own in ways.items() if own is not None]
        if len(given) != 1:
            raise ValueError("give the energy in one way: either k or mass or lab_energy")
        return given[0]

    def momenta(self, masses: tuple[float, float], unit: float) -> Any:
        """Those of two particles in their centre-of-mass frame, over the `unit`."""
        if self.name == "k":
            return self.values
        threshold = sum(masses)
        if self.name == "mass":
            total = real_array("mass", on_thresholds(self.values, [threshold]), threshold)
            excess = (total - threshold) * (total + threshold)
        else:
            excess = 2 * masses[1] * real_array("lab_energy", self.values, 0)
            total = np.sqrt(threshold**2 + excess)
        return np.sqrt(excess * (excess + 4 * masses[0] * masses[1])) / (2 * total * unit)


class Units(ABC):
    """What every system can convert."""

    _given: dict[str, Any]

    @property
    @abstractmethod
    def unit(self) -> float:
        """The unit m, in the user's units."""

    @abstractmethod
    def _particles(self) -> tuple[float, float]:
        """The masses of the two that scatter, in the user's units."""

    def _name_units(self, units: object) -> None:
        if units is not None:
            self._given["units"] = one_of("units", units, tuple(IN_MEV))

    @property
    def units(self) -> str | None:
        """The name of the user's units, such as "MeV", if the model has one."""
        return self._given.get("units")

    def sqrt_t(self, *, mass: ArrayLike | None = None, s: ArrayLike | None = None) -> ComplexArray:
        """√t = iM/2m for a total `mass` M, or for `s` = M², in the user's units.

        Above threshold a real energy gives the side t + i0, which is s - i0. The physical
        amplitude is the complex conjugate of the one there.

        Parameters
        ----------
        mass
            The total mass M.
        s
            Instead of `mass`, its square.

        Returns
        -------
        Complex numbers, in the shape of the arguments.

        Examples
        --------
        >>> nucleons = Model(beta=0.5, c=0.4, masses=(939, 939), units="MeV")
        >>> print(f"{nucleons.sqrt_t(mass=1900).imag:.4f}")
        1.0117
        """
        if (mass is None) == (s is None):
            raise ValueError("give either mass or s, and not both")
        total = np.sqrt(complex_array("s", s)) if mass is None else complex_array("mass", mass)
        result: ComplexArray = 0.5j * total / self.unit + 0.0
        return result

    def total_mass(self, sqrt_t: ArrayLike) -> ComplexArray:
        """M = -2im√t in the user's units, which is M - iΓ/2 at a resonance.

        Parameters
        ----------
        sqrt_t
            The energy √t = iM/2m.

        Returns
        -------
        Complex numbers, in the shape of the arguments.

        Examples
        --------
        >>> nucleons = Model(beta=0.5, c=0.4, masses=(939, 939), units="MeV")
        >>> print(f"{nucleons.total_mass(0.01 + 1.05j):.1f}")
        1971.9-18.8j
        """
        result: ComplexArray = -2j * self.unit * complex_array("sqrt_t", sqrt_t) + 0.0
        return result

    def momentum(
        self, *, mass: ArrayLike | None = None, lab_energy: ArrayLike | None = None
    ) -> RealArray:
        """The centre-of-mass momentum k in units of m, for an energy in the user's units.

        Parameters
        ----------
        mass
            The total mass.
        lab_energy
            Instead of `mass`, the first particle's kinetic energy with the second at rest.

        Returns
        -------
        Real numbers, in the shape of the argument.

        Examples
        --------
        >>> nucleons = Model(beta=0.5, c=0.4, masses=(939, 939), units="MeV")
        >>> print(f"{nucleons.momentum(lab_energy=100):.4f}")
        0.2308
        """
        if (mass is None) == (lab_energy is None):
            raise ValueError("give either mass or lab_energy, and not both")
        k: RealArray = Energy.given(None, mass, lab_energy).momenta(self._particles(), self.unit)
        return k

    def _unit_in_mev(self) -> float:
        if self.units is None:
            raise ValueError('the model does not name its units; give it units="MeV" or "GeV"')
        return self.unit * IN_MEV[self.units]

    def in_mev(self, energy: Any) -> Any:
        """A mass, a width or a momentum in MeV.

        Parameters
        ----------
        energy
            Numbers or an `Estimate`, in units of m.

        Returns
        -------
        The same kind of object.

        Examples
        --------
        >>> nucleons = Model(beta=0.5, c=0.4, masses=(939, 939), units="MeV")
        >>> print(f"{nucleons.in_mev(0.1):.1f}")
        93.9
        """
        return np.multiply(gathered(energy), self._unit_in_mev())

    def in_fm(self, length: Any, power: float = 1) -> Any:
        """A length in fm.

        Parameters
        ----------
        length
            Numbers or an `Estimate`, in units of 1/m.
        power
            2 for an area, such as a squared radius.

        Returns
        -------
        The same kind of object.

        Examples
        --------
        >>> nucleons = Model(beta=0.5, c=0.4, masses=(939, 939), units="MeV")
        >>> print(f"{nucleons.in_fm(nucleons.scattering_length()):.3f}")
        4.223
        """
        return np.multiply(gathered(length), (HBAR_C / self._unit_in_mev()) ** power)

    def in_mb(self, area: Any) -> Any:
        """A cross section in millibarn.

        Parameters
        ----------
        area
            Numbers or an `Estimate`, in units of 1/m².

        Returns
        -------
        The same kind of object.

        Examples
        --------
        >>> nucleons = Model(beta=0.5, c=0.4, masses=(939, 939), units="MeV")
        >>> print(f"{nucleons.in_mb(nucleons.cross_section(0.2, l=0)):.1f}")
        272.0
        """
        return 10 * self.in_fm(area, 2)

    def table(self, poles: Iterable[Any]) -> Table:
        """Poles, with their masses and widths in the user's units.

        A pole that was followed to other masses is converted with the unit m that it has there.

        Parameters
        ----------
        poles
            The result of `poles` or `trajectory`, or one `Pole`.

        Returns
        -------
        A `Table`, with a row for each pole.

        Examples
        --------
        >>> nucleons = Model(beta=0.5, c=0.4, masses=(939, 939), units="MeV")
        >>> table = nucleons.table(nucleons.poles(sheet=1))
        >>> print(f"{table['mass [MeV]'][0]:.2f}")
        1875.03
        """
        units = self.units or ""
        if hasattr(poles, "_blank_row") and isinstance(poles, Sequence):
            whole: Any = poles
            return Table(whole._rows(self.unit, units), _blank=whole._blank_row(units))
        listed = list(poles) if isinstance(poles, Iterable) else [poles]
        if not all(pole is None or hasattr(pole, "_row") for pole in listed):
            raise TypeError("poles must be those of the model's poles or trajectory")
        return Table([{} if pole is None else pole._row(self.unit, units) for pole in listed])
