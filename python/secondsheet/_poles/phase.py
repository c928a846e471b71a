"""The multiple of π in a phase shift, from following the determinant's phase along the cut.

In the elastic region δ = Σ Arg(1 - cλᵢ). An eigenvalue keeps its side of the real axis there, which
is the lower one if its norm is positive. If that is in doubt for any that matters, the sum is
followed from threshold, in steps that no eigenvalue can use to go round 1 unseen.

Above the inelastic threshold, the phase of S itself is followed in those steps. So it is throughout
for particles with spin, whose eigenvalues are known only where they come near 1.
"""

import bisect
import cmath
import itertools
import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from .._base.arguments import ComplexArray, RealArray
from .determinant import Determinant, Sample, is_small_step, stays_clear
from .identity import norm_sign

SMALLEST = 0.3
"""Below this |cλ|, the Born term stands in for an eigenvalue's phase."""
_INELASTIC_RTOL = 3e-2
"""Eigenvalues are slow there, and only have to show that none is near 1."""
_MAX_NODES = 2000


@dataclass(frozen=True)
class _Node:
    sample: Sample
    s: complex
    phase: float | None
    """δ up to a multiple of 2π, where the eigenvalues tell it."""
    born: float | None = None
    """The first order of δ, where S is followed in the elastic region."""

    @property
    def known(self) -> bool:
        return self.sample.known and abs(self.s) > 0

    @property
    def plain(self) -> bool:
        """Whether `phase` is δ itself."""
        z, errors = self.sample.z, self.sample.z_errors
        return self.phase is not None and bool(np.all((z.real < 0.6) | (z.imag < -3 * errors)))


def _principal_phase(sample: Sample) -> float:
    """Σ Arg(1 - z) less its first order, with a real z > 1 taken as a bound state."""
    z, blur = sample.z, 2 * sample.z_errors
    angles = np.angle(1 - z)
    angles[(z.real > 1) & (np.abs(z.imag) <= blur)] = np.pi
    if not sample.known:
        angles[np.abs(1 - z) < blur] = np.pi / 2
    return float(np.sum(angles + z.imag))


def _is_safe(one: _Node, other: _Node, close: bool) -> bool:
    if other.phase is not None:
        return is_small_step(one.sample, other.sample)
    if not abs(other.s - one.s) < 1.2 * min(abs(one.s), abs(other.s)):
        return False
    if other.born is not None:
        # A strong repulsion turns S with no eigenvalue near 1.
        gentle = close or abs(other.born - (one.born or 0.0)) < 0.7
        return gentle and is_small_step(one.sample, other.sample)
    # S can loop between the two only if an eigenvalue passes close to 1.
    return all(
        stays_clear(here[(here.real > 0.7) & (np.abs(here.imag) < 0.2)], there)
        for here, there in itertools.permutations((one.sample.z, other.sample.z))
    )


class Phase:
    """δ to well within π/2, as a function of y = Im κ on the cut.

    `born` gives τ f_l at first order for an array of y, and `s_matrix` a rough S. Of states that
    mix, only the one that `binds` starts with a π for each bound state.
    """

    def __init__(
        self,
        determinant: Determinant,
        born: Callable[[RealArray], RealArray],
        s_matrix: Callable[[RealArray], ComplexArray],
        binds: bool,
    ) -> None:
        self._inelastic = determinant.plane.inelastic
        self._binds = binds and self._inelastic > 1
        self._determinant, self._born, self._s_matrix = determinant, born, s_matrix
        self._nodes: dict[float, _Node] = {}
        self._safe: set[tuple[float, float]] = set()

    def _kappa(self, y: float) -> complex:
        return cmath.sqrt(self._determinant.plane.threshold**2 - 1 - y * y)

    def _followed(self, y: float, sample: Sample, s: complex, born: float | None) -> _Node:
        if y > 0:
            return _Node(sample, s, None, born)
        # At threshold the complex eigenvalues come in pairs, whose phases cancel.
        bound = round(_principal_phase(sample) / np.pi) if sample.known else math.nan
        return _Node(sample, s, np.pi * bound if self._binds else 0.0, born)

    def _add(self, heights: list[float], s: ComplexArray | None = None) -> None:
        y = np.array(heights)
        above = (1 + y * y > self._inelastic**2) | (self._inelastic == 1)
        for part, rtol in (~above, None), (above, _INELASTIC_RTOL):
            if not (own := y[part].tolist()):
                continue
            samples = self._determinant.sharpened([self._kappa(height) for height in own], rtol)
            if part is above or self._determinant.wave.direction:
                found = self._s_matrix(y[part]) if s is None else s[part]
                first = [None] * len(own) if part is above else self._born(y[part]).tolist()
                nodes = list(map(self._followed, own, samples, found, first))
            else:
                phases = self._born(y[part]) + [_principal_phase(sample) for sample in samples]
                nodes = list(map(_Node, samples, np.exp(2j * phases), phases))
            self._nodes.update(zip(own, nodes, strict=True))

    def _refine(self, asked: list[float]) -> list[float]:
        """The nodes whose phase is known, with more wherever a step is in doubt."""
        plane = self._determinant.plane
        scale = min(plane.range, 1.0) / 2
        # An eigenvalue peaks at the inelastic threshold.
        marks = [0.0, 0.99 * plane.elastic_height, *(scale * 3.0**power for power in range(20))]
        new = [y for y in marks if y < asked[-1] and y not in self._nodes]
        safe = self._safe
        while True:
            if new:
                self._add(new)
            chain = sorted(y for y, node in self._nodes.items() if node.known and y <= asked[-1])
            steps = [step for step in itertools.pairwise(chain) if step not in safe]
            safe |= {
                (a, b)
                for a, b in steps
                if _is_safe(self._nodes[a], self._nodes[b], b - a < 0.1 * (b + scale))
            }
            wide = [(a, b) for a, b in steps if (a, b) not in safe and b - a > 1e-13]
            new = [(a + b) / 2 for a, b in wide if (a + b) / 2 not in self._nodes]
            if not new or len(self._nodes) > len(asked) + _MAX_NODES:
                return chain

    def _step(self, start: float, end: float) -> tuple[float, bool]:
        """The change of δ between two nodes, and whether it is certain."""
        one, other = self._nodes[start], self._nodes[end]
        if one.phase is None or other.phase is None:
            change = cmath.phase(other.s / one.s) / 2
            if other.born is None:
                return change, (start, end) in self._safe
            turn = cmath.phase(other.sample.value / one.sample.value) * self._binds
        else:
            change = turn = math.remainder(other.phase - one.phase, 2 * math.pi)
        if (start, end) in self._safe:
            return change, True
        at_a_pole = end - start < 1e-6 and one.sample.near_zero
        if not (at_a_pole and other.known and abs(turn) > math.pi / 2):
            return change, at_a_pole
        # A state too narrow to resolve. One of negative norm cannot be told from a decoupled one.
        sign = norm_sign(self._determinant, self._kappa(start), math.inf)
        return math.remainder(change, math.pi) + math.pi * (sign != -1), sign is not None

    def _follow(self, asked: list[float], s: ComplexArray) -> dict[float, tuple[float, bool]]:
        """The phase and its certainty at the rising heights `asked`, and at the nodes between."""
        self._add(asked, s)
        found = {height: (self._nodes[height].phase or 0.0, True) for height in asked}
        doubtful = [height for height in asked if not self._nodes[height].plain]
        asked = [height for height in asked if doubtful and height <= doubtful[-1]]
        chain = set(self._refine(asked)) if asked else set()
        last = None
        for height in sorted(chain.union(asked)):
            if last is None:
                phase = self._nodes[height].phase
                found[height] = (0.0, False) if phase is None else (phase, math.isfinite(phase))
            else:
                change, certain = self._step(last, height)
                found[height] = found[last][0] + change, found[last][1] and certain
            last = height if height in chain else last
        return found

    def _between_nodes(
        self, asked: list[float], s: ComplexArray
    ) -> dict[float, tuple[float, bool]]:
        """The same with no eigenvalues at most heights: S tells enough inside a safe step."""
        found = self._follow(asked[-1:], s[-1:])
        nodes = sorted(found)
        for height, own in zip(asked[:-1], s.tolist(), strict=False):
            place = max(bisect.bisect(nodes, height), 1)
            if (step := tuple(nodes[place - 1 : place + 1])) in self._safe:
                ratio, (phase, certain) = own / self._nodes[step[0]].s, found[step[0]]
                if abs(ratio - 1) < 1.3 * min(1, abs(ratio)):
                    found[height] = phase + cmath.phase(ratio) / 2, certain
        rest = [i for i, height in enumerate(asked) if height not in found]
        return found | self._follow([asked[i] for i in rest], s[rest]) if rest else found

    def at(self, y: RealArray, s: ComplexArray) -> tuple[RealArray, np.typing.NDArray[np.bool_]]:
        """The phases at heights where S is `s`, and whether each is certain."""
        unique, first, back = np.unique(y, return_index=True, return_inverse=True)
        follow = self._between_nodes if self._determinant.wave.direction else self._follow
        found = follow(unique.tolist(), s[first])
        phases, certain_ones = zip(*(found[height] for height in unique), strict=True)
        return np.array(phases)[back], np.array(certain_ones)[back]
