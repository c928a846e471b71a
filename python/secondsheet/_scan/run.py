"""Running a scan, on threads or on a Dask cluster."""

import contextlib
import itertools
import os
import time
from collections.abc import Generator, Iterator, Mapping
from concurrent import futures
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from .. import _arguments as check
from .. import _core
from .._errors import warn_accuracy
from .._model import Model
from .._progress import progress
from .block import Block, Fields, blank_fields, solve_block
from .extras import require
from .plan import Plan
from .store import Store

if TYPE_CHECKING:
    from distributed import Client
    from xarray import Dataset

# The time between two saves is at least this many times what a save takes.
_WORK_PER_SAVE = 10


def _solved(
    blocks: Iterator[Block], client: "Client | None", threads: int
) -> Generator[tuple[Block, Fields], None, None]:
    """The blocks with their values, as they finish. Only a few are submitted at a time."""
    executor: futures.Executor
    lost: tuple[type[BaseException], ...] = ()
    if client is None:
        threads = threads or _core.default_threads()
        executor, window = futures.ThreadPoolExecutor(threads), 2 * threads
    else:
        cluster: Any = client
        executor = cluster.get_executor(pure=False)
        window = max(64, 4 * sum(cluster.nthreads().values()))
        lost = (futures.CancelledError, require("distributed", "a cluster").KilledWorker)
    running: dict[futures.Future[Fields], Block] = {}
    try:
        while True:
            for block in itertools.islice(blocks, window - len(running)):
                running[executor.submit(solve_block, block)] = block
            if not running:
                return
            finished = futures.wait(running, 1, futures.FIRST_COMPLETED).done
            if client is not None and client.status != "running":
                raise futures.CancelledError("its scheduler is gone")
            for future in finished:
                yield running.pop(future), future.result()
    except lost as error:
        raise ConnectionError(
            f"the cluster dropped part of the scan ({error or 'cancelled'}); "
            "run the same scan again to resume"
        ) from error
    finally:
        for future in running:
            future.cancel()
        executor.shutdown(wait=False)


def _dataset(plan: Plan, fields: Fields) -> "Dataset":
    dimensions = {name: axis.size for name, axis in plan.axes.items() if axis.ndim}
    shape = tuple(dimensions.values())
    variables = {name: (tuple(dimensions), array.reshape(shape)) for name, array in fields.items()}
    data: Dataset = require("xarray", "a scan").Dataset(variables, plan.axes, plan.attributes())
    return data


def _fill(
    plan: Plan,
    fields: Fields,
    results: Generator[tuple[Block, Fields], None, None],
    store: Store | None,
    save_every: float,
) -> None:
    def save() -> float:
        """Save, and return when the next save is due."""
        start = time.monotonic()
        if store:
            store.save(_dataset(plan, fields))
        end = time.monotonic()
        return end + max(save_every, _WORK_PER_SAVE * (end - start))

    # The first save shows at once whether the file can be written.
    due = save()
    try:
        with contextlib.closing(results):
            total = plan.count_blocks(fields["done"])
            for block, values in progress(results, "scanning", total):
                for name, array in values.items():
                    fields[name][block.place] = array
                # Last, so that Ctrl-C cannot leave a block half written but marked.
                fields["done"][block.place] = True
                if time.monotonic() >= due:
                    due = save()
    except BaseException:
        with contextlib.suppress(OSError):
            save()
        raise


def scan(
    model: Model | Mapping[str, Model],
    observable: str = "partial_wave",
    *,
    path: str | os.PathLike[str] | None = None,
    overwrite: bool = False,
    save_every: float = 5.0,
    client: "Client | None" = None,
    count: int | None = None,
    rtol: float = 1e-8,
    method: str = "harmonic",
    threads: int | None = None,
    **axes: ArrayLike,
) -> "Dataset":
    """An observable on the grid of all combinations of the axes, as an `xarray.Dataset`.

    Its variables are `value` (complex), `error`, `converged` and `reason`. A point that fails is
    NaN with its reason, and the scan goes on; one `AccuracyWarning` counts such points.

    Parameters
    ----------
    model
        A model, or a dictionary of named models, which becomes the axis `model`.
    observable
        The name of a method of `Model`: "partial_wave", "amplitude", "vertex",
        "inverse_eigenvalues", "phase_shift", "scattering_length" or "critical_couplings".
    path
        A `.nc` or `.csv` file for the result. Until that is whole, progress is kept in
        `path + ".partial"`, from which the same call resumes.
    overwrite
        Replace these files if they hold something else, rather than raise `FileExistsError`.
    save_every
        The seconds between saves; more if saving would take over a tenth of the time.
    client
        A `distributed.Client` to run on, instead of local threads.
    count
        How many eigenvalues or critical couplings, along the axis `state`.
    rtol, method, threads
        As for the observable. On a cluster every task has one thread.
    **axes
        Each is a list, which becomes a dimension, or one number. The energy is `sqrt_t`, or
        `re_sqrt_t` and `im_sqrt_t`, or the total `mass`, or `k` for phase shifts. The others are
        `c`, `l`, `sheet`, `cos_theta`, `beta`, `beta_N` and `c_N` of exchange N = 1, 2, ...,
        `mass_1`, `mass_2` and `partition`. A scan has at most 5,000,000 values.
    """
    plan = Plan(model, observable, axes, count, {"rtol": rtol, "method": method})
    workers = check.thread_count(threads)
    save_every = check.real_number("save_every", save_every, 0)
    overwrite = check.flag("overwrite", overwrite)
    if client is not None:
        if not isinstance(client, require("distributed", "a cluster").Client):
            raise TypeError(f"client must be a distributed.Client, not {type(client).__name__}")
        if client.status != "running":
            raise ValueError("client is not connected; make a new distributed.Client")
    store = None if path is None else Store(path, overwrite)

    fields = blank_fields(plan.shape) | {"done": np.zeros(plan.shape, dtype=bool)}
    wanted = _dataset(plan, fields)
    if store and (saved := store.load(wanted)) is not None:
        for name, array in fields.items():
            array[...] = saved[name].values.reshape(plan.shape) if name in saved else True
    if not fields["done"].all():
        _fill(
            plan, fields, _solved(plan.blocks(fields["done"]), client, workers), store, save_every
        )
    data = _dataset(plan, fields).drop_vars("done")
    if store:
        try:
            store.finish(data)
        except BaseException:
            with contextlib.suppress(OSError):
                store.save(_dataset(plan, fields))
            raise

    if (missed := ~fields["converged"]).any():
        warn_accuracy(
            f"{missed.sum()} of {missed.size} values failed or missed rtol, as the variables "
            f"converged and reason record; the first because {fields['reason'][missed][0]}"
        )
    return data
