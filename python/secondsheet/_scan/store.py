"""Where a scan is kept: FILE.partial while it runs, and FILE once it is whole."""

import contextlib
import glob
import os
from pathlib import Path
from typing import TYPE_CHECKING

from .files import csv_bytes, netcdf_bytes, open_scan

if TYPE_CHECKING:
    from xarray import Dataset

_REMEDY = "choose another file, or replace it with overwrite=True (--overwrite)"


def _difference(saved: "Dataset", wanted: "Dataset") -> str | None:
    for name, value in wanted.attrs.items():
        if saved.attrs.get(name) != value:
            return str(name)
    for name in sorted({*saved.coords, *wanted.coords}, key=str):
        both = name in saved.coords and name in wanted.coords
        if not (both and saved[name].variable.equals(wanted[name].variable)):
            return str(name)
    return None


class Store:
    """The files of one scan. Whenever the process dies, each is either whole or absent."""

    def __init__(self, path: str | os.PathLike[str], overwrite: bool) -> None:
        if not isinstance(path, str | os.PathLike):
            raise TypeError(f"path must be a file name, not {type(path).__name__}")
        suffix = Path(path).suffix.lower()
        if suffix not in (".nc", ".csv"):
            raise ValueError(f"the file of a scan must end in .nc or .csv, which {path} does not")
        self._path = Path(os.path.realpath(os.path.expanduser(path)))
        if self._path.exists() and not self._path.is_file():
            raise ValueError(f"{path} is not a regular file; choose another name")
        if not self._path.parent.is_dir():
            raise FileNotFoundError(f"there is no directory {self._path.parent}; create it")
        self._partial = Path(f"{self._path}.partial")
        self._encode = csv_bytes if suffix == ".csv" else netcdf_bytes
        self._overwrite = overwrite

    def _read(self, path: Path, wanted: "Dataset") -> "Dataset":
        try:
            saved = open_scan(path)
        except ValueError as error:
            raise FileExistsError(f"{error}; {_REMEDY}") from None
        if name := _difference(saved, wanted):
            raise FileExistsError(f"{path} holds another scan, whose {name} differs; {_REMEDY}")
        return saved

    def load(self, wanted: "Dataset") -> "Dataset | None":
        """What earlier runs of this scan have saved. Files of anything else are refused."""
        saved = None
        if self._partial.exists():
            with contextlib.suppress(*([FileExistsError] if self._overwrite else [])):
                saved = self._read(self._partial, wanted)
        if self._overwrite or not self._path.exists():
            return saved
        if self._encode is netcdf_bytes:
            return self._read(self._path, wanted)
        # A CSV file does not record its scan, so it is ours only if a kill came just after it.
        if saved is None or not self._holds(csv_bytes(saved.drop_vars("done", errors="ignore"))):
            raise FileExistsError(f"{self._path} exists; {_REMEDY}")
        return saved

    def _holds(self, content: bytes) -> bool:
        return self._path.stat().st_size == len(content) and self._path.read_bytes() == content

    def _write(self, path: Path, content: bytes) -> None:
        temporary = Path(f"{self._partial}.{os.getpid()}.tmp")
        try:
            with open(temporary, "wb") as file:
                file.write(content)
                file.flush()
                os.fsync(file.fileno())
            os.replace(temporary, path)
        except OSError as error:
            raise OSError(
                error.errno,
                f"cannot write {path}: {error.strerror}. What was saved before is intact; "
                "mend this and run the same scan again to resume",
            ) from None
        finally:
            with contextlib.suppress(OSError):
                temporary.unlink()

    def save(self, data: "Dataset") -> None:
        """Keep an unfinished scan."""
        self._write(self._partial, netcdf_bytes(data))

    def finish(self, data: "Dataset") -> None:
        """Write the whole scan, and remove what this and killed runs left on the way."""
        content = self._encode(data)
        if self._overwrite or not self._path.exists():
            self._write(self._path, content)
        elif self._encode is netcdf_bytes:
            self._read(self._path, data)
        elif not self._holds(content):
            raise FileExistsError(f"{self._path} appeared during the scan; {_REMEDY}")
        for leftover in glob.glob(f"{glob.escape(str(self._partial))}.[0-9]*.tmp"):
            Path(leftover).unlink(missing_ok=True)
        self._partial.unlink(missing_ok=True)
