"""One scan at a time for each file, by a lock that the system drops when its process dies."""

import contextlib
import errno
import os
import socket
import sys
from collections.abc import Iterator
from pathlib import Path

_OWNER_BYTES = 200

if sys.platform == "win32":
    import msvcrt

    def _lock(descriptor: int) -> None:
        # Past the owner's name, since nobody else can read a locked byte.
        os.lseek(descriptor, _OWNER_BYTES, os.SEEK_SET)
        try:
            msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)
        finally:
            os.lseek(descriptor, 0, os.SEEK_SET)

else:
    import fcntl

    def _lock(descriptor: int) -> None:
        # Unlike flock, this is not inherited by a forked child, which may outlive the scan.
        fcntl.lockf(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)


# A POSIX lock belongs to the whole process, so threads are kept apart here.
_holders: dict[tuple[int, Path], object] = {}


def _in_use(target: Path, owner: str) -> BlockingIOError:
    return BlockingIOError(
        f"another scan is already running on {target} ({owner or 'in another process'}); "
        "wait for it, stop it, or choose another file"
    )


def _acquire(path: Path, target: Path) -> int | None:
    """The descriptor of the locked file, or None where no lock can be had."""
    while True:
        try:
            descriptor = os.open(path, os.O_RDWR | os.O_CREAT | getattr(os, "O_NOFOLLOW", 0), 0o666)
        except OSError:
            # A finished scan can still be read here, and an attempt to save says what is wrong.
            return None
        with contextlib.ExitStack() as stack:
            stack.callback(os.close, descriptor)
            try:
                _lock(descriptor)
            except OSError as error:
                if error.errno in (errno.EACCES, errno.EAGAIN):
                    owner = os.read(descriptor, _OWNER_BYTES).decode(errors="replace")
                    raise _in_use(target, owner) from None
                # Any other error means that the file system has no locks.
            # The last holder may have removed the file between the opening and the locking.
            with contextlib.suppress(FileNotFoundError):
                if os.path.samestat(os.fstat(descriptor), os.stat(path)):
                    stack.pop_all()
                    return descriptor


def _remove(path: Path) -> None:
    with contextlib.suppress(OSError):
        path.unlink()


@contextlib.contextmanager
def locked(path: Path, target: Path) -> Iterator[None]:
    """Hold the lock file `path`, or raise `BlockingIOError` if another scan of `target` does."""
    key, claim = (os.getpid(), path), object()
    if _holders.setdefault(key, claim) is not claim:
        raise _in_use(target, "in another thread of this process")
    with contextlib.ExitStack() as stack:
        stack.callback(_holders.pop, key)
        if (descriptor := _acquire(path, target)) is not None:
            # Windows removes only a closed file. Elsewhere it must go while it is still locked.
            if sys.platform == "win32":
                stack.callback(_remove, path)
            stack.callback(os.close, descriptor)
            if sys.platform != "win32":
                stack.callback(_remove, path)
            with contextlib.suppress(OSError):
                os.ftruncate(descriptor, 0)
                os.write(descriptor, f"process {os.getpid()} on {socket.gethostname()}".encode())
        yield
