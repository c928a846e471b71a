"""Paths, their validation, and automatic ones."""

from __future__ import annotations

import itertools
import reprlib
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, Self

import numpy as np
from numpy.typing import ArrayLike

from .. import _core
from .._base.arguments import (
    ComplexArray,
    check_size,
    complex_array,
    complex_number,
    flag,
    integer,
    one_of,
    positive_number,
    real_array,
)
from ._cuts import MAX_SIZE, Cut

MAX_SEGMENTS = 10_000
MAX_CUTS = 64

Shape = Literal["line", "spiral", "curve"]
_SHAPES: tuple[Shape, ...] = ("line", "spiral", "curve")


def _sequence_of(name: str, items: object, kind: type, limit: int) -> None:
    if not isinstance(items, list | tuple) or not all(isinstance(item, kind) for item in items):
        raise TypeError(f"{name} must be a list of {kind.__name__}, not {reprlib.repr(items)}")
    if len(items) > limit:
        raise ValueError(f"{name} must have at most {limit} entries, not {len(items)}")


@dataclass(frozen=True)
class Segment:
    """A smooth piece of a path, with a parameter s from 0 to 1.

    A "spiral" is straight in ln r, and so an arc if its ends have one modulus. A "curve" is a
    piece of some f_±: |r|² is linear in s, and r lies along (1 - s) start + s weight end.
    """

    __module__ = "secondsheet.geometry"

    start: complex
    end: complex
    shape: Shape = "line"
    weight: float = 1.0

    def __post_init__(self) -> None:
        for field in ("start", "end"):
            object.__setattr__(self, field, complex_number(field, getattr(self, field), MAX_SIZE))
        positive_number("weight", self.weight)
        if one_of("shape", self.shape, _SHAPES) != "line" and 0 in (self.start, self.end):
            raise ValueError('only the shape "line" can start or end at 0')

    def _fields(self) -> tuple[complex, complex, int, float]:
        return self.start, self.end, _SHAPES.index(self.shape), self.weight

    def point(self, s: ArrayLike) -> ComplexArray:
        """r at the parameters s.

        Parameters
        ----------
        s
            From 0 at its start to 1 at its end.

        Returns
        -------
        Complex numbers, in the shape of the arguments.

        Examples
        --------
        >>> print(f"{geometry.Path.through([2 + 1j]).segments[0].point(0.5):.1f}")
        1.0+0.5j
        """
        parameters = real_array("s", s, 0, 1)
        return _core.geometry.sample(self._fields(), parameters.ravel())[0].reshape(
            parameters.shape
        )


@dataclass(frozen=True)
class Path:
    """Segments joined end to start from r = 0, and then a horizontal ray to infinity.

    `Path()` is the real axis.
    """

    __module__ = "secondsheet.geometry"

    segments: tuple[Segment, ...] = ()

    def __post_init__(self) -> None:
        _sequence_of("segments", self.segments, Segment, MAX_SEGMENTS)
        object.__setattr__(self, "segments", tuple(self.segments))

    @classmethod
    def through(cls, points: ArrayLike) -> Self:
        """The polygon from 0 through the points.

        Parameters
        ----------
        points
            The corners after the origin.

        Returns
        -------
        A `Path`.

        Examples
        --------
        >>> geometry.Path.through([1 + 1j, 2]).end
        (2+0j)
        """
        corners = complex_array("points", points, MAX_SIZE).ravel()
        check_size("points", corners.size, MAX_SEGMENTS)
        pairs = itertools.pairwise([0j, *corners.tolist()])
        return cls(tuple(Segment(start, end) for start, end in pairs if start != end))

    @classmethod
    def _from_core(cls, path: _core.geometry.Path) -> Self:
        return cls(tuple(Segment(a, b, _SHAPES[shape], w) for a, b, shape, w in path.segments()))

    def _to_core(self) -> _core.geometry.Path:
        return _core.geometry.Path([segment._fields() for segment in self.segments])

    @property
    def end(self) -> complex:
        """Where the ray starts."""
        return self.segments[-1].end if self.segments else 0j

    def quadrature(
        self, order: int = 32, *, scale: float = 1.0
    ) -> tuple[ComplexArray, ComplexArray]:
        """Nodes and weights for ∫ dr, with a Gauss rule of `order` nodes on each segment.

        The ray is mapped to one more segment, with half of its nodes within `scale` + |end| of
        its start. Compare two orders to learn the error.

        Parameters
        ----------
        order
            The nodes on each segment.
        scale
            The length that the map of the last ray takes as its unit.

        Returns
        -------
        The nodes and the weights.

        Examples
        --------
        >>> r, dr = geometry.Path.through([1 + 0.5j, 2]).quadrature(30)
        >>> print(f"{np.sum(dr / (1 + r) ** 2).real:.4f}")
        1.0000
        """
        order = integer("order", order, 1, 2000)
        length = positive_number("scale", scale) + abs(self.end)
        roots, weights = np.polynomial.legendre.leggauss(order)
        s = (1 + roots) / 2
        pieces = [_core.geometry.sample(segment._fields(), s) for segment in self.segments]
        nodes = [points for points, _ in pieces] + [self.end + length * s / (1 - s)]
        tangents = [tangent for _, tangent in pieces] + [length / (1 - s) ** 2 + 0j]
        return np.concatenate(nodes), np.concatenate([part * weights / 2 for part in tangents])


@dataclass(frozen=True)
class Verdict:
    """What `validate` found. It is true if the path is admissible.

    Attributes
    ----------
    ok
        Whether it is.
    clearance
        The least distance to a cut.
    message
        What is wrong, or else where the path comes closest.
    cut
        The cut that is hit or nearest, if there is one.
    where
        The point of the path at fault, or else the one nearest to a cut.
    """

    __module__ = "secondsheet.geometry"

    ok: bool
    clearance: float
    message: str
    cut: Cut | None
    where: complex

    def __bool__(self) -> bool:
        return self.ok


def _core_cuts(cuts: Sequence[Cut]) -> list[_core.geometry.Cut]:
    _sequence_of("cuts", cuts, Cut, MAX_CUTS)
    return [cut._to_core() for cut in cuts]


def validate(path: Path, cuts: Sequence[Cut], *, monotonic: bool = True) -> Verdict:
    """Check that the path meets no cut and has every branch on its proper side.

    With `monotonic`, Re r and |r| must never decrease, which keeps an integral equation clear of
    its own kernel's cuts C₃. A plain integral does not need that. On the axes of √t a path may
    touch a cut, with zero clearance, where it is the limit of paths that do not.

    Parameters
    ----------
    path
        A `geometry.Path`.
    cuts
        A list of `geometry.Cut`.
    monotonic
        Whether Re r and |r| must also rise along it.

    Returns
    -------
    The verdict, with `ok`, the `clearance` and a `message`.

    Examples
    --------
    >>> cuts = geometry.paper_cuts(0.4 + 1.4j, 1.3)
    >>> geometry.validate(geometry.Path.through([1]), cuts).ok
    False
    """
    if not isinstance(path, Path):
        raise TypeError(
            f"path must be a Path, such as Path.through(points), not {type(path).__name__}"
        )
    ok, clearance, message, index, where = _core.geometry.validate(
        path._to_core(), _core_cuts(cuts), flag("monotonic", monotonic)
    )
    return Verdict(ok, clearance, message, cuts[index] if index >= 0 else None, where)


def find_path(cuts: Sequence[Cut]) -> Path:
    """A validated path with good clearance past any cuts, such as `model.cuts(sqrt_t)`.

    Raises `InaccessibleError`, naming the pair that pinches, if there is none.

    Parameters
    ----------
    cuts
        A list of `geometry.Cut`.

    Returns
    -------
    A `Path`.

    Examples
    --------
    >>> cuts = Model(beta=4, c=3).cuts(0.2 + 1.2j)
    >>> geometry.validate(geometry.find_path(cuts), cuts).ok
    True
    """
    return Path._from_core(_core.geometry.find_path(_core_cuts(cuts)))
