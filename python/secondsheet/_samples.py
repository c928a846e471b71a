"""Checks of the samples (z, f) to which a rational function is fitted."""

import reprlib
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._arguments import ComplexArray

MAX_SAMPLES = 5000
LARGEST = 1e300
# Values that agree to this are the same value, computed twice.
SAME_VALUE = 1e-13


@dataclass(frozen=True)
class Samples:
    """Finite values at distinct nodes, in double precision."""

    z: ComplexArray
    f: ComplexArray
    rows: NDArray[np.intp]  # where each stood in the input
    mirrors: NDArray[np.intp]  # the index of the sample at z*, if the symmetry is imposed, or -1
    given: int  # how many were given; the rest are mirror images

    def select(self, column: NDArray[Any]) -> NDArray[Any]:
        """A column of the input, merged and mirrored as the samples were."""
        chosen = column[self.rows]
        return np.concatenate([chosen[: self.given], np.conjugate(chosen[self.given :])])


def _column(name: str, values: Any) -> ComplexArray:
    wrong = f"{name} must be a sequence of numbers, not {reprlib.repr(values)}"
    if np.ma.is_masked(values):
        raise ValueError(f"{name} has masked entries; drop those rows")
    try:
        length = len(values)
    except TypeError:
        raise TypeError(wrong) from None
    if length > MAX_SAMPLES:
        raise ValueError(f"{name} has {length:,} rows; thin them to {MAX_SAMPLES:,} or fewer")
    try:
        array = np.asarray(values)
        # Objects are mpmath's numbers, fractions and the like.
        kinds_fit = array.dtype.kind in "iufc" or (
            array.dtype == object and all(hasattr(item, "imag") for item in array.flat)
        )
        if kinds_fit and array.ndim == 1:
            return array.astype(complex)
    except (ValueError, TypeError, OverflowError):
        raise TypeError(wrong) from None
    raise TypeError(f"{name} must have one axis, not shape {array.shape}" if kinds_fit else wrong)


def checked_samples(
    z: Any, f: Any, *, symmetric: bool = False, places: Sequence[str] | None = None
) -> Samples:
    """Merge repeated samples, and with `symmetric` add (z*, f*). Errors name rows by `places`."""
    nodes, values = _column("z", z), _column("f", f)
    if len(nodes) != len(values) or not len(nodes):
        raise ValueError(
            f"z and f must have the same length, at least 1, not {len(nodes)} and {len(values)}"
        )
    places = places or [f"row {row}" for row in range(len(nodes))]
    for name, column in (("z", nodes), ("f", values)):
        usable = np.maximum(abs(column.real), abs(column.imag)) <= LARGEST
        if not usable.all():
            row = int(usable.argmin())
            raise ValueError(
                f"{name} must be finite and below {LARGEST:g}, but {places[row]} has "
                f"{column[row]}; correct or remove it"
            )

    kept: dict[complex, tuple[int, complex]] = {}

    def add(node: complex, value: complex, row: int, clash: str) -> None:
        first, known = kept.setdefault(node, (row, value))
        if abs(value - known) > SAME_VALUE * abs(known):
            raise ValueError(
                clash.format(places[row], places[first])
                + f": at z = {node}, f is both {known} and {value}; correct or remove one"
            )

    pairs = list(zip(nodes.tolist(), values.tolist(), strict=True))
    for row, (node, value) in enumerate(pairs):
        add(node, value, row, "{} repeats the node of {} with another value")
    given = len(kept)
    if symmetric:
        for row, (node, value) in enumerate(pairs):
            add(node.conjugate(), value.conjugate(), row, "f(z*) = f(z)* fails for {} against {}")
    index = {node: i for i, node in enumerate(kept)} if symmetric else {}
    return Samples(
        z=np.array(list(kept)),
        f=np.array([value for _, value in kept.values()]),
        rows=np.array([row for row, _ in kept.values()]),
        mirrors=np.array([index.get(node.conjugate(), -1) for node in kept]),
        given=given,
    )
