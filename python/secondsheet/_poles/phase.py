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
from functools import cached_property

import numpy as np

from .._base.arguments import ComplexArray, RealArray
from .determinant import Determinant, Sample, is_small_step, stays_clear
from .identity import norm_sign
from .levinson import bound_states, is_orderly

SMALLEST = 0.3
"""Below this |cλ|, the Born term stands in for an eigenvalue's phase."""
_INELASTIC_RTOL = 3e-2
"""Eigenvalues are slow there, and only have to show that none is near 1."""
_MAX_NODES = 2000
_ROUGH_S = 2e-2
"""The tolerance of S, over the distance of the nearest eigenvalue from 1 if that is below 0.01."""
_NARROW_GAP = 1e-3
"""In ranges of the kernel. A step over points that could not be solved is no longer than this."""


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
        stays_clear(here[(here.real > 0.7) & (np.abs(here.imag) < 0.5)], there)
        for here, there in itertools.permutations((one.sample.z, other.sample.z))
    )


class Phase:
    """δ to well within π/2, as a function of y = Im κ on the cut.

    `born` gives τ f_l at first order for an array of y, and `s_matrix` gives S to a tolerance. Of
    several states with the same threshold, this one starts with a π for its `share` of the bound
    states. Only one that `binds` turns with the determinant.
    """

    def __init__(
        self,
        determinant: Determinant,
        born: Callable[[RealArray], RealArray],
        s_matrix: Callable[[RealArray, float], ComplexArray],
        binds: bool,
        share: Callable[[int], int],
    ) -> None:
        self._inelastic = determinant.plane.inelastic
        self._binds, self._share = binds and self._inelastic > 1, share
        self._determinant, self._born, self._s_matrix = determinant, born, s_matrix
        self._nodes: dict[float, _Node] = {}
        self._safe: set[tuple[float, float]] = set()

    def _kappa(self, y: float) -> complex:
        return cmath.sqrt(self._determinant.plane.threshold**2 - 1 - y * y)

    @cached_property
    def _at_threshold(self) -> float:
        if self._determinant.plane.pair_thresholds[0] < 1:
            return 0.0
        count = bound_states(self._determinant)
        return math.nan if count is None else math.pi * self._share(count)

    def _s_at(
        self, y: RealArray, samples: list[Sample], given: ComplexArray | None
    ) -> ComplexArray:
        """A rough grid would put a narrow resonance somewhere else than the eigenvalues do."""
        distances = np.array([np.abs(1 - sample.z).min() for sample in samples])
        decades = np.ceil(np.log10(np.clip(np.nan_to_num(distances, nan=1), 1e-11, 1)))
        decades[decades > -2] = 0
        s = np.ones(len(y), complex) if given is None else given.copy()
        for decade in np.unique(decades[decades < (1 if given is None else -2)]):
            s[decades == decade] = self._s_matrix(y[decades == decade], _ROUGH_S * 10**decade)
        return s

    def _add(self, heights: list[float], s: ComplexArray | None = None) -> None:
        y = np.array(heights)
        above = (1 + y * y > self._inelastic**2) | (self._inelastic == 1)
        for part, rtol in (~above, None), (above, _INELASTIC_RTOL):
            if not (own := y[part].tolist()):
                continue
            samples = self._determinant.sharpened([self._kappa(height) for height in own], rtol)
            if part is above or self._determinant.wave.direction:
                found = self._s_at(y[part], samples, None if s is None else s[part])
                first = [None] * len(own) if part is above else self._born(y[part]).tolist()
                nodes = list(map(_Node, samples, found, [None] * len(own), first))
            else:
                phases = self._born(y[part]) + [_principal_phase(sample) for sample in samples]
                nodes = list(map(_Node, samples, np.exp(2j * phases), phases))
            self._nodes.update(zip(own, nodes, strict=True))

    def _refine(self, asked: list[float]) -> list[float]:
        """The nodes whose phase is known, with more wherever a step is in doubt."""
        plane = self._determinant.plane
        scale = min(plane.range, 1.0) / 2
        # An eigenvalue peaks at every threshold.
        cusps = [math.sqrt(b * b - 1) * (1 - 1e-9) for b in plane.pair_thresholds if b > 1]
        marks = [0.0, 0.99 * plane.elastic_height, *cusps, *(scale * 3.0**n for n in range(20))]
        new = [y for y in marks if y < asked[-1] and y not in self._nodes]
        while True:
            if new:
                self._add(new)
            heights = sorted(y for y in self._nodes if y <= asked[-1])
            chain = [y for y in heights if self._nodes[y].known]
            new = []
            for a, b in itertools.pairwise(chain):
                if (a, b) not in self._safe:
                    inside = heights[bisect.bisect(heights, a) : bisect.bisect_left(heights, b)]
                    new += self._judge(a, b, inside, scale)
            if not new or len(self._nodes) > len(asked) + _MAX_NODES:
                return chain

    def _judge(self, a: float, b: float, gap: list[float], scale: float) -> list[float]:
        """Mark a step as safe, or give heights to solve at. Those in its `gap` are not known."""
        narrow = _NARROW_GAP * scale
        bridged = not gap or b - a < 4 * narrow
        if bridged and _is_safe(self._nodes[a], self._nodes[b], b - a < 0.1 * (b + scale)):
            self._safe.add((a, b))
            return []
        if not gap:
            return [(a + b) / 2] if b - a > 1e-13 else []
        width = max(gap[-1] - gap[0], 1e-13)
        if width > 2 * narrow:
            # Either the points between fail too, or the gap falls into narrow ones.
            return [(x + y) / 2 for x, y in itertools.pairwise(gap)] if len(gap) < 4 else []
        return [
            edge + math.copysign(min(narrow, abs(end - edge) / 2), end - edge)
            for end, edge in ((a, gap[0]), (b, gap[-1]))
            if abs(end - edge) > width
        ]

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

    def _is_plain(self, height: float) -> bool:
        node, determinant = self._nodes[height], self._determinant
        if not node.plain or determinant.wave.hermitian:
            return node.plain
        return all(is_orderly(determinant, own) for own in (node.sample, *determinant.at([0j])))

    def _start(self, height: float) -> tuple[float, bool]:
        """The phase at the first known height, which is past threshold if a pole is there."""
        phase = self._nodes[height].phase
        if height == 0 and math.isfinite(self._at_threshold):
            return self._at_threshold, True
        orderly = is_orderly(self._determinant, self._nodes[height].sample)
        return (0.0, False) if phase is None else (phase, math.isfinite(phase) and orderly)

    def _follow(self, asked: list[float], s: ComplexArray) -> dict[float, tuple[float, bool]]:
        """The phase and its certainty at the rising heights `asked`, and at the nodes between."""
        self._add(asked, s)
        found = {height: (self._nodes[height].phase or 0.0, True) for height in asked}
        doubtful = [height for height in asked if not self._is_plain(height)]
        asked = [height for height in asked if doubtful and height <= doubtful[-1]]
        chain = set(self._refine(asked)) if asked else set()
        last = None
        for height in sorted(chain.union(asked)):
            if last is None:
                found[height] = self._start(height)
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
