"""Where a scan is kept: FILE.partial while it runs, and FILE once it is whole."""

import contextlib
import glob
import os
import warnings
from pathlib import Path
from typing import TYPE_CHECKING

from .block import Fields
from .checksums import fingerprint
from .files import Contents, UnreadableError, csv_bytes, netcdf_bytes, read_scan
from .lock import locked

if TYPE_CHECKING:
    from xarray import Dataset

_REMEDY = "choose another file, or replace it with overwrite=True (--overwrite)"
_MAX_HEADER_BYTES = 1 << 24


def _difference(saved: "Dataset", wanted: "Dataset") -> str | None:
    for name, value in wanted.attrs.items():
        if saved.attrs.get(name) != value:
            return str(name)
    for name in sorted({*saved.coords, *wanted.coords}, key=str):
        both = name in saved.coords and name in wanted.coords
        if not (both and saved[name].variable.equals(wanted[name].variable)):
            return str(name)
    return None


def _is_signed(path: Path, scan: str) -> bool:
    """Whether the scan's fingerprint survives at either end of the file."""
    with open(path, "rb") as file:
        head = file.read(_MAX_HEADER_BYTES)
        file.seek(max(path.stat().st_size - len(scan), 0))
        return scan.encode() in head + file.read()


def _warn(message: str) -> None:
    warnings.warn(message, stacklevel=5)  # at the caller of `scan`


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
        self.partial = Path(f"{self._path}.partial")
        self._encode = csv_bytes if suffix == ".csv" else netcdf_bytes
        self._overwrite = overwrite

    def lock(self) -> contextlib.AbstractContextManager[None]:
        """Keep other scans away from these files."""
        return locked(Path(f"{self.partial}.lock"), self._path)

    def _read(self, path: Path, wanted: "Dataset") -> Contents | None:
        """A file of this scan, or None if nothing of it can be read. Other files are refused."""
        scan = fingerprint(wanted)
        try:
            saved = read_scan(path)
        except ValueError as error:
            if isinstance(error, UnreadableError) and _is_signed(path, scan):
                return None
            raise FileExistsError(f"{error}; {_REMEDY}") from None
        if saved.fingerprint == scan:
            return saved if saved.damaged.shape == wanted["value"].shape else None
        if name := _difference(saved.data, wanted):
            if _is_signed(path, scan):
                return None
            raise FileExistsError(f"{path} holds another scan, whose {name} differs; {_REMEDY}")
        return saved

    def _restore(self, path: Path, wanted: "Dataset", fields: Fields) -> Contents | None:
        """Copy the sound values of a file into `fields`."""
        saved = self._read(path, wanted)
        if saved is None:
            _warn(f"{path} is too damaged to read, so its values are solved again")
            return None
        if saved.damaged.any():
            _warn(f"{path} is damaged; up to {saved.damaged.sum():,} values are solved again")
        sound = ~saved.damaged.reshape(fields["done"].shape)
        if "done" in saved.data:
            sound &= saved.data["done"].values.reshape(sound.shape).astype(bool)
        for name in fields.keys() - {"done"}:
            fields[name][sound] = saved.data[name].values.reshape(sound.shape)[sound]
        fields["done"] |= sound
        return saved

    def load(self, wanted: "Dataset", fields: Fields) -> None:
        """Fill in what earlier runs of this scan have saved. Files of anything else are refused."""
        saved = None
        if self.partial.exists():
            with contextlib.suppress(*([FileExistsError] if self._overwrite else [])):
                saved = self._restore(self.partial, wanted, fields)
        if self._overwrite or not self._path.exists():
            return
        if self._encode is netcdf_bytes:
            self._restore(self._path, wanted, fields)
        # A CSV file does not record its scan, so it is ours only if a kill came just after it.
        elif saved is None or not self._holds(
            csv_bytes(saved.data.drop_vars("done", errors="ignore"))
        ):
            raise FileExistsError(f"{self._path} exists; {_REMEDY}")

    def _holds(self, content: bytes) -> bool:
        return self._path.stat().st_size == len(content) and self._path.read_bytes() == content

    def _write(self, path: Path, content: bytes) -> None:
        temporary = Path(f"{self.partial}.{os.getpid()}.tmp")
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
        self._write(self.partial, netcdf_bytes(data))

    def finish(self, data: "Dataset") -> None:
        """Write the whole scan, and remove what this and killed runs left on the way."""
        content = self._encode(data)
        if self._overwrite or not self._path.exists():
            self._write(self._path, content)
        elif self._encode is netcdf_bytes:
            saved = self._read(self._path, data)
            if saved is None or saved.damaged.any() or not saved.has_sound_axes():
                self._write(self._path, content)
        elif not self._holds(content):
            raise FileExistsError(f"{self._path} appeared during the scan; {_REMEDY}")
        for leftover in glob.glob(f"{glob.escape(str(self.partial))}.[0-9]*.tmp"):
            Path(leftover).unlink(missing_ok=True)
        self.partial.unlink(missing_ok=True)
