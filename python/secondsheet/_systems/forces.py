"""The terms of a kernel as the core takes them, for one partial wave of one kind of pair."""

import math
from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from .. import _core
from .._equation.landmarks import Landmarks
from . import interaction
from .kernels import Exchange, Term
from .separable import Separable

_NULL = 1e-13
"""Of a matrix of couplings: the share of its largest eigenvalue below which one is rounding."""
_WITHOUT_SPIN = ("scalar", "vector")


def check_vertices(terms: Sequence[Term], fermions: int) -> None:
    """Refuse what a pair with so many fermions does not have, or has no finite answer for."""
    for term in terms:
        if fermions < 2 and term.coupling not in _WITHOUT_SPIN:
            raise ValueError(
                f'coupling="{term.coupling}" needs Fermions, which is system = "fermions" in a '
                'file; a scalar particle takes only "scalar" and "vector"'
            )
        if term.kappa and not fermions:
            raise ValueError("kappa is a coupling to fermions; leave it out for scalars")
        if term.isovector and fermions < 2:
            raise ValueError("isovector is for two nucleons; put the factor of isospin into c")
        if term._has_derivative(fermions) and not (isinstance(term, Exchange) and term.cutoff):
            raise ValueError(
                f'this coupling="{term.coupling}" holds a momentum, and has no finite answer '
                "without a form factor; give it as an Exchange with a cutoff"
            )
        if isinstance(term, Separable) and term.wave is not None and not fermions:
            raise ValueError(f"a {type(term).__name__} between scalars takes l, and not wave")


def separables(terms: Iterable[Term]) -> list[Separable]:
    """Those among the terms."""
    return [term for term in terms if isinstance(term, Separable)]


class Compiled(NamedTuple):
    """The kernel of one partial wave, without the overall coupling."""

    plain: list[tuple[Term, _core.kernels.Kernel, float]]
    """The kernels that hold no momentum, each with the term that it is from and its strength."""
    forces: _core.systems.Forces
    cutoff: float
    """The least of the separable terms, in units of m."""
    bare_masses: tuple[float, ...]
    traits: dict[str, Any]
    """Fields of its `Wave`."""

    def landmarks(
        self, marks: Landmarks, pairs: Iterable[Sequence[float]], unit: float = 1
    ) -> Landmarks:
        """With the separable terms, for channels of these masses and in this unit."""
        masses = [[mass / unit for mass in pair] for pair in pairs]
        bare = [mass / unit for mass in self.bare_masses]
        return marks.with_separable(self.cutoff / unit, bare, masses)


def compiled(
    terms: tuple[Term, ...],
    unit: float,
    fermions: int,
    place: Callable[[Separable], Any],
    factor: Callable[[Term], float] = lambda _: 1.0,
) -> Compiled:
    """`place` gives 0 for a separable term of another wave, else 1 or a matrix of the states."""
    plain, forces, cutoff, bare_masses = [], _core.systems.Forces(), math.inf, []
    count, moving = 0.0, False
    for term in interaction.active(terms):
        matrix = np.array(term.c) if isinstance(term.c, tuple) else None
        strength = factor(term) * (1.0 if len(terms) == 1 or matrix is not None else term.c)
        if isinstance(term, Separable):
            whole = np.atleast_2d(place(term) * strength * (1.0 if matrix is None else matrix))
            own, bare = term.cutoff / unit, term._value_in_m("bare_mass", unit)
            values, vectors = np.linalg.eigh(whole)
            for k in np.flatnonzero(np.abs(values) > _NULL * np.abs(values).max()):
                forces.add_separable(own, values[k], term.l or 0, vectors[:, k].tolist(), bare)
                count, cutoff = count + 1, min(cutoff, own)
                bare_masses += [bare] if bare else []
            continue
        count = math.inf
        for kernel, weight in term._core_terms():
            if not term._has_derivative(fermions):
                plain.append((term, kernel, strength * weight))
                continue
            forces.add_exchange(
                kernel,
                strength * weight,
                [] if matrix is None else matrix.ravel().tolist(),
                term.coupling == "pseudovector",
                term.kappa,
                kernel.masses[0].real ** -2 if term.longitudinal else 0.0,
            )
            moving = moving or fermions < 2
    traits = {
        "eigenvalue_count": int(count) if count < math.inf else count,
        "moves_with_energy": moving or bool(bare_masses),
    }
    return Compiled(plain, forces, cutoff, tuple(bare_masses), traits)
