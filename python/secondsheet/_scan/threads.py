"""A pool of this machine's threads."""

import os
import queue
import threading

from .. import _core
from .task import Report, Task, perform

_WAIT_SECONDS = 0.1


def default_threads() -> int:
    """OMP_NUM_THREADS, or else the cores that this process may use, with or without OpenMP."""
    if _core.uses_openmp():
        return _core.default_threads()
    asked = os.environ.get("OMP_NUM_THREADS", "").partition(",")[0].strip()
    if asked.isdecimal() and int(asked) > 0:
        return int(asked)
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class ThreadPool:
    """Daemon threads: those of `concurrent.futures` would keep a script from ending."""

    def __init__(self, size: int) -> None:
        self._size = size or default_threads()
        self._threads: list[threading.Thread] = []
        self._tasks: queue.SimpleQueue[Task | None] = queue.SimpleQueue()
        self._reports: queue.SimpleQueue[Report | BaseException] = queue.SimpleQueue()
        self._stop = _core.StopFlag()
        self._expected = 0

    def _work(self) -> None:
        while (task := self._tasks.get()) and not self._stop.is_set():
            try:
                self._reports.put(perform(task, self._stop))
            except BaseException as error:
                self._reports.put(error)

    def threads(self) -> int:
        return self._size

    def has_room(self) -> bool:
        return self._expected < 2 * self._size

    def busy(self) -> bool:
        return self._expected > 0

    def submit(self, task: Task) -> None:
        self._tasks.put(task)
        self._expected += 1
        if len(self._threads) < min(self._size, self._expected):
            thread = threading.Thread(target=self._work, name="secondsheet scan", daemon=True)
            self._threads.append(thread)
            thread.start()

    def collect(self) -> list[Report]:
        try:
            report = self._reports.get(timeout=_WAIT_SECONDS)
        except queue.Empty:
            return []
        self._expected -= 1
        if isinstance(report, BaseException):
            raise report
        return [report]

    def stop(self) -> list[Report]:
        self._stop.set()
        for _ in self._threads:
            self._tasks.put(None)
        for thread in filter(threading.Thread.is_alive, self._threads):
            thread.join()
        left = (self._reports.get() for _ in range(self._reports.qsize()))
        return [report for report in left if isinstance(report, Report)]
