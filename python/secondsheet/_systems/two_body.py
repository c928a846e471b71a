"""What two particles have, whatever their spin."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from typing import Any, Self

from .. import _core
from .._base.arguments import complex_number, real_number
from .._equation.landmarks import Landmarks
from .._equation.options import MAX_SQRT_T
from .._equation.system import System
from ..geometry import Cut
from . import interaction
from .forces import check_vertices
from .kernels import Term
from .particles import checked_particles, scaled_poles, warn_of_poor_fit
from .propagator import Propagator
from .scattering import Scattering
from .variation import kernel_change


class TwoBody(Scattering):
    """Two particles and the terms of their kernel."""

    _PARAMETERS = re.compile(f"partition|mass_(1_)?[12]|{interaction.PARAMETERS.pattern}")
    _PARAMETER_NAMES = (
        "beta, cutoff, width, kappa and bare_mass, each of those and c with _N for exchange N, "
        "mass_1_1, mass_1_2, mass_1, mass_2 and partition"
    )

    _poles: list[list[tuple[complex, complex]]]
    _landmarks: Landmarks

    exchanges: tuple[Term, ...]
    """The terms of the kernel. All but a `Contact` and a `BarePole` are in units of m."""
    masses: tuple[float, float]
    """The two masses, in the user's units."""
    propagators: tuple[Propagator, Propagator]
    """The two propagators, in the user's units. For a fermion this is the denominator's part."""
    partition: float | None
    """The first particle's share of the total momentum; None if it is chosen automatically."""

    def __init__(
        self,
        listed: tuple[Term, ...],
        masses: Sequence[float] | None,
        propagators: Propagator | Sequence[Propagator] | None,
        partition: float | None,
        fermions: int,
    ) -> None:
        if any(isinstance(term.c, tuple) for term in listed):
            raise ValueError(
                "c must be one number here; a matrix needs CoupledChannels, which is system = "
                '"channels" in a file'
            )
        check_vertices(listed, fermions)
        state = vars(self)
        state["masses"], state["propagators"] = checked_particles(masses, propagators)
        warn_of_poor_fit(self.propagators)
        state["exchanges"] = tuple(term._in_units(self.unit) for term in listed)
        poles = [scaled_poles(self.masses, *pair) for pair in enumerate(self.propagators)]
        state["_poles"] = poles
        state["partition"] = (
            None if partition is None else real_number("partition", partition, 0, 1)
        )
        state["_given"] = {"exchanges": listed, "masses": None if masses is None else self.masses}
        crossed = [term for term in interaction.active(self.exchanges) if term.crossed]
        state["_landmarks"] = Landmarks(
            (tuple(mass for mass, _ in poles[0]), tuple(mass for mass, _ in poles[1])),
            (self.masses[0] / self.unit, self.masses[1] / self.unit),
            *interaction.scales(interaction.kernels(self.exchanges)),
            interaction.lightest(crossed) if crossed else None,
        )

    @property
    def _alike(self) -> bool:
        return self._poles[0] == self._poles[1]

    @property
    def beta(self) -> float:
        """The mass of the exchange over m; of the lightest, if there are several.

        For other kernels it is where their nearest singularity lies, and infinite for a Gaussian.
        """
        return interaction.lightest(self.exchanges)

    @property
    def c(self) -> float | None:
        """The overall factor of the kernel, so that there is a pole where 1/λ = c.

        It is the coupling of a single exchange. Several exchanges carry their own couplings, and
        then it is 1.
        """
        return interaction.overall_coupling(self.exchanges)

    @property
    def unit(self) -> float:
        """The unit m, the mean of the two masses, in the user's units."""
        return (self.masses[0] + self.masses[1]) / 2

    def replace(self, **changes: Any) -> Self:
        """A copy with some of the constructor's arguments changed.

        With several exchanges, `c` multiplies all their couplings. `mass_1_1` and `mass_1_2` are
        the two masses.

        Parameters
        ----------
        changes
            The new values, by name.

        Returns
        -------
        A new model.

        Examples
        --------
        >>> Model(beta=4, c=3).replace(c=8)
        Model(beta=4.0, c=8.0)
        """
        if changes.keys() & {"mass_1_1", "mass_1_2"}:
            masses = enumerate(changes.get("masses", self.masses), 1)
            changes["masses"] = [changes.pop(f"mass_1_{i}", mass) for i, mass in masses]
        if "exchanges" not in changes:
            given, unit = self._given | changes, self.unit
            if "beta" in changes:
                unit = sum(checked_particles(given["masses"], given.get("propagators"))[0]) / 2
            changes["exchanges"] = interaction.replaced(self._given["exchanges"], changes, unit)
        return type(self)(**(self._given | changes))

    def _particles(self) -> tuple[float, float]:
        return self.masses

    def _changed_arguments(self, changes: Mapping[str, float]) -> dict[str, Any]:
        first, second = (
            changes.get(f"mass_1_{i}", changes.get(f"mass_{i}", mass))
            for i, mass in enumerate(self.masses, 1)
        )
        names = {name.count("_") for name in changes if name.startswith("mass")}
        if len(names) > 1:
            raise ValueError("give the masses as mass_1_1 and mass_1_2, without mass_1 or mass_2")
        # With mass_1 or mass_2 every exchange keeps its beta, and otherwise what it was given.
        terms = self.exchanges if names == {1} else self._given["exchanges"]
        arguments: dict[str, Any] = {
            "exchanges": interaction.varied(terms, changes, (first + second) / 2)
        }
        if names:
            arguments["masses"] = [first, second]
        if "partition" in changes:
            arguments["partition"] = changes["partition"]
        return arguments

    def _varied(self, changes: Mapping[str, float]) -> Self:
        return self.replace(**self._changed_arguments(changes))

    def _kernel_change(self, low: System, high: System) -> list[tuple[System, float]] | None:
        return kernel_change(self, low, high)

    def _text(self, given: Mapping[str, Any]) -> str:
        shown = (f"{name}={value!r}" for name, value in given.items() if value is not None)
        return f"{self._own_class().__name__}({', '.join(shown)})"

    def __repr__(self) -> str:
        return self._text(self._given | {"exchanges": list(self._given["exchanges"])})

    def _value_of(self, name: str) -> float:
        if name == "partition":
            raise ValueError("no pole moves with the partition; follow another parameter")
        if name == "beta":
            return self.beta
        if name.startswith("mass"):
            return self.masses[int(name[-1]) - 1]
        return interaction.value_of(self.exchanges, name, self.unit)

    def cuts(self, sqrt_t: complex, *, on_shell: bool = True) -> list[Cut]:
        """The cuts in the √x plane that a contour must avoid, for the `geometry` functions.

        With `on_shell=False` they are those of the first-sheet eigenvalues alone. `sqrt_t` is
        folded into the upper right quadrant.

        Parameters
        ----------
        sqrt_t
            The energy √t = iM/2m.
        on_shell
            Whether the particles are on shell, which adds the cuts of the exchange.

        Returns
        -------
        A list of `geometry.Cut`.

        Examples
        --------
        >>> [cut.name for cut in Model(beta=4, c=3).cuts(0.2 + 1.2j)]
        ['propagator cut C1', 'exchange cut C2']
        """
        energy = complex_number("sqrt_t", sqrt_t, MAX_SQRT_T)
        folded = complex(abs(energy.real), abs(energy.imag))
        kernels = [
            (*own, term.crossed)
            for term in interaction.active(self.exchanges)
            for own in term._core_terms()
        ]
        geometry = _core.systems.Scalars(
            [own[:2] for own in kernels],
            self._poles,
            False,
            self.partition,
            [place for place, own in enumerate(kernels) if own[2]],
            _core.systems.Forces(),
        )
        declared = geometry.cuts(folded, bool(on_shell))
        return [Cut(name=name, centre=centre, mass=mass) for name, centre, mass in declared]
