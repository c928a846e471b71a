"""Running a scan, on threads or on a Dask cluster."""

from __future__ import annotations

import contextlib
import os
import time
from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from .._base import arguments as check
from .._base.errors import warn_accuracy
from .._base.extras import require
from .._base.progress import progress
from .._equation.system import System
from .block import Fields, Place, blank_fields, solve_block
from .cluster import ClusterPool, check_client
from .dispatch import Dispatcher, Pool
from .plan import Plan
from .signals import ignoring_repeats
from .store import Store
from .threads import ThreadPool

if TYPE_CHECKING:
    from distributed import Client
    from xarray import Dataset

# The time between two saves is at least this many times what a save takes.
_WORK_PER_SAVE = 10


def _dataset(plan: Plan, fields: Fields) -> Dataset:
    dimensions = {name: axis.size for name, axis in plan.axes.items() if axis.ndim}
    shape = tuple(dimensions.values())
    variables = {name: (tuple(dimensions), array.reshape(shape)) for name, array in fields.items()}
    data: Dataset = require("xarray", "a scan").Dataset(variables, plan.axes, plan.attributes())
    return data


def _enter(fields: Fields, place: Place, values: Fields) -> None:
    for name, array in values.items():
        fields[name][place] = array
    # Last, so that Ctrl-C cannot leave a block half written but marked.
    fields["done"][place] = True


def _points(result: tuple[Place, Fields] | None) -> int:
    return 0 if result is None else len(result[1]["value"])


def _fill(plan: Plan, fields: Fields, pool: Pool, store: Store | None, save_every: float) -> None:
    """Solve what is not done. However this ends, `fields` has all that was solved."""

    last_duration = 0.0

    def save() -> float:
        """Save, and return when the next save is due."""
        nonlocal last_duration
        start = time.monotonic()
        if store:
            store.save(_dataset(plan, fields))
        end = time.monotonic()
        # One slow save, as the first is with its imports, says nothing about the next.
        usual, last_duration = min(end - start, last_duration), end - start
        return end + max(save_every, _WORK_PER_SAVE * usual)

    # The first save shows at once whether the file can be written.
    due, unsaved = save(), False
    total = plan.count_points(fields["done"])
    dispatcher = Dispatcher(pool, plan.blocks(fields["done"]), total, solve_block)
    try:
        for result in progress(dispatcher, "scanning", total, _points):
            if result is not None:
                _enter(fields, *result)
                unsaved = True
            if unsaved and time.monotonic() >= due:
                due, unsaved = save(), False
    finally:
        for place, values in dispatcher.stop():
            _enter(fields, place, values)


def _rescue(plan: Plan, fields: Fields, store: Store) -> str:
    """Save a scan that has been cut short, and say how that went."""
    try:
        store.save(_dataset(plan, fields))
    except OSError as error:
        return f"the latest values are not saved: {error.strerror}"
    return (
        f"{fields['done'].sum():,} of {fields['done'].size:,} values are saved in "
        f"{store.partial}, from which the same scan resumes"
    )


def scan(
    model: System | Mapping[str, System],
    observable: str = "partial_wave",
    *,
    path: str | os.PathLike[str] | None = None,
    overwrite: bool = False,
    save_every: float = 5.0,
    client: Client | None = None,
    count: int | None = None,
    charges: ArrayLike | None = None,
    charge_squared: float | None = None,
    rtol: float | None = None,
    method: str = "harmonic",
    threads: int | None = None,
    **axes: ArrayLike,
) -> Dataset:
    """An observable on the grid of all combinations of the axes, as an `xarray.Dataset`.

    Its variables are `value` (complex), `error`, `converged` and `reason`. A point that fails is
    NaN with its reason, and the scan goes on; one `AccuracyWarning` counts such points.

    Parameters
    ----------
    model
        A model, or a dictionary of named models, which becomes the axis `model`.
    observable
        One of its methods, by name: "partial_wave", "amplitude", "vertex", "inverse_eigenvalues",
        "phase_shift", "inelasticity", "mixing_angle", "cross_section", "scattering_length",
        "effective_range", "critical_couplings", "poles", "mass", "decay_constant", "form_factor",
        "radius_squared", "transition_form_factor" or "two_photon_width".
    path
        A `.nc` or `.csv` file for the result. Until that is whole, progress is kept in
        `path + ".partial"`, from which the same call resumes. Damaged values are solved
        again. While another scan is running on this file, the call raises `BlockingIOError`.
    overwrite
        Replace these files if they hold something else, rather than raise `FileExistsError`.
    save_every
        The seconds between saves; more if saving would take over a tenth of the time.
    client
        A `distributed.Client` to run on, instead of local threads.
    count
        How many eigenvalues, critical couplings or poles, along the axis `state`.
    charges, charge_squared, rtol, method, threads
        As for the observable. On a cluster every task has one thread.
    **axes
        Each is a list, which becomes a dimension, or one number. The energy is `sqrt_t`, or
        `re_sqrt_t` and `im_sqrt_t`, or the total `mass`. A real energy is `k`, `mass` or
        `lab_energy`. A photon has `q2`, and two have `q1_squared` and `q2_squared`.
        The others are `c`, `l` or `wave`, `sheet`, `cos_theta`, `beta`, `cutoff`,
        `width`, `kappa` and `bare_mass`, or with several exchanges those and `c` with `_N` for
        N = 1, 2, ..., `mass_1_1`, `mass_1_2` and `partition`, and `channel` and `final` for
        coupled channels. A scan has at most 5,000,000 values.

    Returns
    -------
    An `xarray.Dataset`.

    Examples
    --------
    >>> dict(scan(Model(beta=4), c=[1, 2, 3], sqrt_t=[1.2j, 1.5j]).sizes)
    {'sqrt_t': 2, 'c': 3}
    """
    given = {"rtol": rtol, "charges": charges, "charge_squared": charge_squared}
    options = {name: own for name, own in given.items() if own is not None}
    plan = Plan(model, observable, axes, count, options | {"method": method})
    workers = check.thread_count(threads)
    save_every = check.real_number("save_every", save_every, 0)
    overwrite = check.flag("overwrite", overwrite)
    if client is not None:
        check_client(client)
    store = None if path is None else Store(path, overwrite)

    fields = blank_fields(plan.shape) | {"done": np.zeros(plan.shape, dtype=bool)}
    wanted = _dataset(plan, fields)
    with ignoring_repeats(), store.lock() if store else contextlib.nullcontext():
        if store:
            store.load(wanted, fields)
        try:
            if not fields["done"].all():
                pool = ThreadPool(workers) if client is None else ClusterPool(client)
                _fill(plan, fields, pool, store, save_every)
            data = _dataset(plan, fields).drop_vars("done")
            if store:
                store.finish(data)
        except BaseException as error:
            if store:
                error.add_note(_rescue(plan, fields, store))
            raise

    if (missed := ~fields["converged"]).any():
        warn_accuracy(
            f"{missed.sum()} of {missed.size} values failed or missed rtol, as the variables "
            f"converged and reason record; the first because {fields['reason'][missed][0]}"
        )
    return data
