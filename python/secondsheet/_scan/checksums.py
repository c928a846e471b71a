"""What tells a damaged scan from a sound one, and one scan from another."""

import hashlib
import json
import zlib
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

if TYPE_CHECKING:
    from xarray import Dataset

VALUES_PER_CHECKSUM = 64
_ATTRIBUTES = ("observable", "model", "options", "secondsheet_version")
_RECORD = np.dtype(
    [("value", "<c16"), ("error", "<f8"), ("converged", "?"), ("done", "?"), ("reason", "<u4")]
)


def fingerprint(data: "Dataset") -> str:
    """A hash of everything that the values depend on: the attributes and the axes."""
    described = [[str(data.attrs.get(name)) for name in _ATTRIBUTES], list(data["value"].dims)]
    digest = hashlib.sha256(json.dumps(described).encode())
    for name in sorted(map(str, data.coords)):
        axis = data[name].values
        digest.update(name.encode())
        if axis.dtype.kind in "iufc":
            digest.update((axis + 0).astype("<c16").tobytes())  # adding 0 makes -0.0 into 0.0
        else:
            digest.update(json.dumps(list(map(str, axis.ravel()))).encode())
    return digest.hexdigest()


def checksums(
    data: "Dataset", codes: NDArray[np.int32], texts: list[str], scan: str
) -> NDArray[np.int32]:
    """A CRC-32 for each run of values, which also covers its place and the scan's fingerprint.

    The reason of each value is given as its index `codes` into `texts`.
    """
    records = np.ones(data["value"].size, _RECORD)
    for name in {"value", "error", "converged", "done"} & set(map(str, data)):
        records[name] = data[name].values.ravel()
    records["reason"] = np.array([zlib.crc32(text.encode()) for text in texts])[codes.ravel()]
    sums = [
        zlib.crc32(
            records[first : first + VALUES_PER_CHECKSUM].tobytes(),
            zlib.crc32(f"{scan} {first}".encode()),
        )
        for first in range(0, records.size, VALUES_PER_CHECKSUM)
    ]
    return np.array(sums, dtype=np.uint32).view(np.int32)
