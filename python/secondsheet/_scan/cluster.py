"""A pool of Dask workers, which may come and go."""

import asyncio
import contextlib
import pkgutil
import threading
import time
import uuid
from collections.abc import Iterator
from concurrent import futures
from typing import Any

from .. import _core
from .._base.extras import require
from .task import Report, Task, perform

_POLL_SECONDS = 0.004
_WAIT_SECONDS = 0.1
_RECOUNT_SECONDS = 2.0
# A cluster that does not answer holds up an interrupted scan for no longer than this.
_STOP_SECONDS = 3.0

# On a worker: the flag of each scan that is running there, and of the last few that were stopped.
_flags: dict[str, _core.StopFlag] = {}
_MAX_FLAGS = 1000


def _flag(scan: str) -> _core.StopFlag:
    for old in list(_flags)[:-_MAX_FLAGS]:
        _flags.pop(old, None)
    return _flags.setdefault(scan, _core.StopFlag())


def _scan_task(task: Task, scan: str) -> Report:
    return perform(task, _flag(scan))


def _stop_scan(scan: str) -> None:
    _flag(scan).set()


def check_client(client: Any) -> None:
    """Refuse anything but a connected, blocking `distributed.Client`."""
    if not isinstance(client, require("distributed", "a cluster").Client):
        raise TypeError(f"client must be a distributed.Client, not {type(client).__name__}")
    if client.status != "running":
        raise ValueError("client is not connected; make a new distributed.Client")
    if client.asynchronous:
        raise ValueError("client is asynchronous; make one with asynchronous=False")


class ClusterPool:
    """Uses Dask's own futures, since its executor mistakes a lost result for an error."""

    def __init__(self, client: Any) -> None:
        self._client = client
        self._scan = uuid.uuid4().hex
        self._running: list[Any] = []
        self._workers: dict[str, int] = {}  # the threads at each address
        self._recount = 0.0

    @contextlib.contextmanager
    def _explained(self) -> Iterator[None]:
        """Turn the ways in which a cluster fails into errors that say what to do."""
        killed = require("distributed", "a cluster").KilledWorker
        try:
            if self._client.status != "running":
                raise ConnectionError
            yield
        except (Exception, asyncio.CancelledError) as error:
            if self._client.status != "running":
                why = "the connection to its scheduler is lost"
            elif isinstance(error, killed):
                why = "several workers died on the same task, perhaps for lack of memory"
            elif isinstance(error, futures.CancelledError | asyncio.CancelledError):
                reason = str(getattr(error, "reason", "unknown")).replace("-", " ")
                why = f"its tasks were cancelled, reason: {reason}"
            elif isinstance(error, OSError):
                why = str(error) or type(error).__name__
            else:
                raise
            raise ConnectionError(
                f"the cluster dropped part of the scan ({why}); run the same scan again"
            ) from error

    def _check_versions(self, workers: list[str]) -> None:
        """A worker that cannot import a task never answers it, so it is asked beforehand."""
        versions = self._client.run(
            pkgutil.resolve_name, "secondsheet._core:version", workers=workers, on_error="return"
        )
        for address, version in versions.items():
            # Any other error means that the worker has left.
            if isinstance(version, str | ImportError) and version != _core.version:
                found = f"secondsheet {version}" if isinstance(version, str) else "no secondsheet"
                raise ImportError(
                    f"the worker at {address} has {found}; install {_core.version} on all of them"
                )

    def threads(self) -> int:
        if time.monotonic() >= self._recount:
            with self._explained():
                known, self._workers = self._workers, self._client.nthreads()
                if new := list(self._workers.keys() - known):
                    self._check_versions(new)
            self._recount = time.monotonic() + _RECOUNT_SECONDS
        return max(sum(self._workers.values()), 1)

    def has_room(self) -> bool:
        return len(self._running) < 3 * self.threads() + 2

    def busy(self) -> bool:
        return bool(self._running)

    def submit(self, task: Task) -> None:
        with self._explained():
            self._running.append(self._client.submit(_scan_task, task, self._scan, pure=False))

    def _with_status(self, *statuses: str) -> list[Any]:
        return [future for future in self._running if future.status in statuses]

    def collect(self) -> list[Report]:
        deadline = time.monotonic() + _WAIT_SECONDS
        with self._explained():
            # A future whose worker has gone is "lost" until another worker has redone it.
            while not (
                ready := self._with_status("finished") or self._with_status("error", "cancelled")
            ):
                if time.monotonic() > deadline:
                    return []
                time.sleep(_POLL_SECONDS)
            reports: list[Report] = self._client.gather(ready)
        keys = {future.key for future in ready}
        self._running = [future for future in self._running if future.key not in keys]
        return reports

    def stop(self) -> list[Report]:
        reports: list[Report] = []

        def wind_up() -> None:
            with contextlib.suppress(Exception, asyncio.CancelledError):
                self._client.run(_stop_scan, self._scan, on_error="ignore")
                while self.busy():
                    reports.extend(self.collect())

        if self.busy() and self._client.status == "running":
            thread = threading.Thread(target=wind_up, daemon=True)
            thread.start()
            thread.join(_STOP_SECONDS)
        # Dask cancels a task when its last future is dropped.
        self._running = []
        return list(reports)
