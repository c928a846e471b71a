"""Scans as netCDF and CSV."""

from __future__ import annotations

import csv
import io
import itertools
import os
import warnings
from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._base.extras import require
from .._base.tables import csv_cells
from .block import BLANK
from .checksums import VALUES_PER_CHECKSUM, checksums, fingerprint

if TYPE_CHECKING:
    from xarray import Dataset

FORMAT_VERSION = 1
_FORMAT_KEY = "secondsheet_scan_format"
_COMPLEX = ("value", "sqrt_t", "mass")


class Contents(NamedTuple):
    """A file as it was read. One without checksums has no fingerprint, and no known damage."""

    data: Dataset
    fingerprint: str | None  # of the scan that wrote it
    damaged: NDArray[np.bool_]  # for each value

    def has_sound_axes(self) -> bool:
        """Whether the axes and attributes are those that were written."""
        return self.fingerprint in (None, fingerprint(self.data))


def netcdf_bytes(data: Dataset) -> bytes:
    """Classic netCDF, which has neither complex numbers nor strings of varying length."""
    stored = data.assign_attrs({_FORMAT_KEY: FORMAT_VERSION})
    for name in _COMPLEX:
        if name in data.variables:
            whole = data[name].variable.to_base_variable()
            parts = {f"{name}_re": whole.real, f"{name}_im": whole.imag}
            stored = stored.drop_vars(name).assign(parts)
    reasons = data["reason"].values.ravel().tolist()
    codes = {text: code for code, text in enumerate(sorted({"", *reasons}))}
    numbers = np.array([codes[text] for text in reasons], dtype=np.int32)
    stored["reason"] = (data["reason"].dims, numbers.reshape(data["reason"].shape))
    stored["reason_text"] = ("reason_code", np.array(list(codes), dtype=object))
    scan = fingerprint(data)
    sums = checksums(data, numbers, list(codes), scan)
    stored["checksum"] = ("checksum_index", sums, {"fingerprint": scan})
    # Repeated after the end, this says whose an unfinished file is even if its header is lost.
    trailer = scan.encode() if "done" in data else b""
    return bytes(stored.to_netcdf(engine="scipy")) + trailer


def _decoded(stored: Dataset) -> Contents:
    texts = stored["reason_text"].values.astype(object)
    codes = stored["reason"].values
    checked = "checksum_index" in stored.dims or "checksum" in stored
    if checked:
        # A damaged index is left for the checksums to find.
        codes = np.clip(codes, 0, texts.size - 1)
    data = stored.drop_vars("reason_text").drop_encoding()
    data["reason"] = (stored["reason"].dims, np.array(texts[codes], dtype=object))
    for name in _COMPLEX:
        if f"{name}_re" in stored:
            real, imag = stored[f"{name}_re"], stored[f"{name}_im"]
            # Assigned part by part, which keeps signed zeros and infinities.
            whole = np.array(real.values, dtype=complex)
            whole.imag = imag.values
            data = data.drop_vars([f"{name}_re", f"{name}_im"]).assign({name: (real.dims, whole)})
            data = data if name == "value" else data.set_coords(name)
    del data.attrs[_FORMAT_KEY]
    data = data[["value", "error", "converged", "reason", *({"done"} & set(data))]]
    if not checked:
        return Contents(data, None, np.zeros(codes.shape, dtype=bool))
    scan = stored["checksum"].attrs["fingerprint"]
    wrong = checksums(data, codes, texts.tolist(), scan) != stored["checksum"].values
    damaged = np.repeat(wrong, VALUES_PER_CHECKSUM)[: codes.size].reshape(codes.shape)
    return Contents(data, scan, damaged)


class UnreadableError(ValueError):
    """The file is no scan, or so damaged that none of it can be read."""


def read_scan(path: str | os.PathLike[str]) -> Contents:
    """A netCDF scan, with its damaged values marked but left as they are."""
    xarray = require("xarray", "a scan")
    with open(os.fspath(path), "rb") as file:
        content = file.read() if file.peek(3).startswith(b"CDF") else b""
    try:
        stored = xarray.load_dataset(io.BytesIO(content), engine="scipy")
        version = int(stored.attrs[_FORMAT_KEY])
        if version <= FORMAT_VERSION:
            return _decoded(stored)
    # The reader has no exception of its own for a damaged file.
    except Exception as error:
        raise UnreadableError(f"{path} is not a scan in netCDF, or it is damaged") from error
    raise ValueError(
        f"{path} has format {version}, and this release reads up to {FORMAT_VERSION}; "
        "upgrade secondsheet"
    )


def open_scan(path: str | os.PathLike[str]) -> Dataset:
    """Read a netCDF file that `scan` wrote, in this or any earlier release.

    The `.partial` file of an unfinished scan opens too, and has one more variable, `done`. Its
    damaged values are NaN and not done, with a warning. Any other damage raises `ValueError`.

    Parameters
    ----------
    path
        The file.

    Returns
    -------
    An `xarray.Dataset`.

    Examples
    --------
    >>> data = scan(Model(beta=4), c=[1, 2], sqrt_t=1.2j, path="waves.nc")
    >>> open_scan("waves.nc").identical(data)
    True
    """
    contents = read_scan(path)
    data, damaged = contents.data, contents.damaged
    remedy = "run the same scan again to mend it"
    if not contents.has_sound_axes():
        raise ValueError(f"the axes or attributes of {path} are damaged; {remedy}")
    if damaged.any():
        message = f"{damaged.sum():,} of the {damaged.size:,} values in {path} are damaged"
        if "done" not in data:
            raise ValueError(f"{message}; {remedy}")
        warnings.warn(f"{message}, and are left out; {remedy}", stacklevel=2)
        for name, blank in (BLANK | {"done": False}).items():
            array = data[name].values.copy()
            array[damaged] = blank
            data[name] = (data[name].dims, array)
    return data


def table(data: Dataset) -> tuple[list[str], Iterator[tuple[object, ...]]]:
    """The names of the axes and variables, and a row of them for each point."""
    dimensions = list(data["value"].dims)
    axes = [name for name in sorted(map(str, data.coords)) if name not in dimensions] + dimensions
    points = itertools.product(*(data[name].values.ravel().tolist() for name in axes))
    fields = zip(*(array.values.ravel().tolist() for array in data.values()), strict=True)
    rows = (point + values for point, values in zip(points, fields, strict=True))
    return [*map(str, axes), *map(str, data)], rows


def csv_bytes(data: Dataset) -> bytes:
    """One row for each point, with numbers that read back exactly."""
    names, rows = table(data)
    text = io.StringIO()
    writer = csv.writer(text, quoting=csv.QUOTE_NONNUMERIC, lineterminator="\n")
    parts = ([f"{name}_re", f"{name}_im"] if name in _COMPLEX else [name] for name in names)
    writer.writerow(itertools.chain(*parts))
    writer.writerows([cell for item in row for cell in csv_cells(item)] for row in rows)
    return text.getvalue().encode()
