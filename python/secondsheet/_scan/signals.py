"""Letting the first Ctrl-C stop a scan, without a second one spoiling the saving."""

import contextlib
import math
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from functools import partial
from types import FrameType

# Long enough to save the largest scan. After it a signal counts again, in case the disk hangs.
_CLEAN_UP_SECONDS = 30.0
# With no exception in sight, the first has either been swallowed or is between two handlers.
_UNWINDING_SECONDS = 1.0


@contextlib.contextmanager
def ignoring_repeats() -> Iterator[None]:
    """Once a handler of SIGINT or SIGTERM has raised, ignore both while the program cleans up."""
    raised_at = -math.inf

    def handle(handler: Callable[..., object], number: int, frame: FrameType | None) -> None:
        nonlocal raised_at
        grace = _UNWINDING_SECONDS if sys.exception() is None else _CLEAN_UP_SECONDS
        if time.monotonic() > raised_at + grace:
            raised_at = time.monotonic()
            handler(number, frame)
            raised_at = -math.inf

    def restore(number: int, wrapper: object, handler: Callable[..., object]) -> None:
        if signal.getsignal(number) is wrapper:
            signal.signal(number, handler)

    with contextlib.ExitStack() as stack:
        if threading.current_thread() is threading.main_thread():
            for number in (signal.SIGINT, signal.SIGTERM):
                if callable(handler := signal.getsignal(number)):
                    wrapper = partial(handle, handler)
                    stack.callback(restore, number, wrapper, handler)
                    signal.signal(number, wrapper)
        yield
