"""The part of a scan that one call to the solver computes."""

import threading
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._base.errors import AccuracyWarning, InaccessibleError
from .._base.estimate import Estimate, parts
from .._equation.system import System

# What a variable holds where there is no value.
BLANK = {"value": complex(np.nan, np.nan), "error": np.nan, "converged": False, "reason": ""}
Fields = dict[str, NDArray[Any]]
Place = tuple[int, slice, slice]  # the setting, the energies and the couplings


def blank_fields(shape: tuple[int, ...]) -> Fields:
    """The four arrays of an `Estimate`, with no values yet."""
    return {
        name: np.full(shape, blank, dtype=object if name == "reason" else None)
        for name, blank in BLANK.items()
    }


class _Silence:
    """Ignores `AccuracyWarning` while any thread is inside, since the filters are global."""

    def __init__(self) -> None:
        self._lock, self._inside, self._filters = threading.Lock(), 0, ExitStack()

    @contextmanager
    def __call__(self) -> Iterator[None]:
        with self._lock:
            if not self._inside:
                ignore = warnings.catch_warnings(action="ignore", category=AccuracyWarning)
                self._filters.enter_context(ignore)
            self._inside += 1
        try:
            yield
        finally:
            with self._lock:
                self._inside -= 1
                if not self._inside:
                    self._filters.close()


_silence = _Silence()


@dataclass(frozen=True)
class Block:
    """A few energies of one model, with all their couplings and angles."""

    place: Place
    shape: tuple[int, ...]
    model: System
    observable: str
    energies: NDArray[Any] | None
    arguments: dict[str, Any]
    version: str
    keyword: str
    """That under which the observable takes the energies."""

    @property
    def points(self) -> int:
        """The number of energies, each of which takes one solve."""
        return self.shape[0]

    def split(self) -> list["Block"]:
        """A block for each energy."""
        if self.energies is None:
            return [self]
        setting, rows, columns = self.place
        return [
            replace(
                self,
                place=(setting, slice(row, row + 1), columns),
                shape=(1, *self.shape[1:]),
                energies=energy,
            )
            for row, energy in enumerate(self.energies[:, None], rows.start)
        ]


def _positions(model: Any, count: int, **where: Any) -> Estimate:
    """√t of the first `count` poles on one sheet, by mass."""
    poles = model.poles(**where, threads=1)
    found = [(pole.sqrt_t, pole.error, pole.converged and poles.complete) for pole in poles[:count]]
    doubt = "the pole missed rtol" if poles.complete else "the search missed a pole"
    reasons = ["" if good else doubt for *_, good in found]
    reasons += [f"the search found {len(poles)} poles on this sheet"] * (count - len(found))
    value, error, converged = zip(
        *found, *[(np.nan, np.nan, False)] * (count - len(found)), strict=True
    )
    return Estimate(value, error, converged, reasons)


def _estimate(block: Block, rows: slice) -> Estimate:
    if block.observable == "poles":
        return _positions(block.model, **block.arguments)
    energies = {} if block.energies is None else {block.keyword: block.energies[rows, None, None]}
    # The tasks already fill every core, of this machine or of a worker.
    estimate: Estimate = getattr(block.model, block.observable)(
        **energies, **block.arguments, threads=1, on_error="nan"
    )
    if block.observable == "mass":
        # As on the axis of that name, and in a table of poles, it is in the user's units.
        unit, (value, error, *verdict) = block.model.unit, parts(estimate).values()
        return Estimate(unit * value, unit * error, *verdict)
    return estimate


def solve_block(block: Block) -> Fields:
    """The block's values. A point that fails gets NaN and the reason."""
    if block.version != _core.version:
        raise ImportError(
            f"a worker has secondsheet {_core.version}; install {block.version} on all of them"
        )
    fields = blank_fields(block.shape)
    pending = [slice(None)]
    with _silence():
        for rows in pending:
            try:
                estimate = _estimate(block, rows)
            except (ValueError, ArithmeticError, RuntimeError, InaccessibleError) as error:
                fields["reason"][rows] = str(error)
                if rows.start is None and block.shape[0] > 1:
                    pending += [slice(row, row + 1) for row in range(block.shape[0])]
            else:
                for name, array in fields.items():
                    array[rows] = np.reshape(getattr(estimate, name), array[rows].shape)
    # Which NaN a point gets must not depend on the others in its block.
    fields["value"][np.isnan(fields["value"])] = BLANK["value"]
    return fields
