"""Parameter scans: `plan` cuts one into blocks, `dispatch` hands them to `threads` or a `cluster`,
`store` keeps the values in `files`, and `run` joins these."""

from .files import open_scan
from .run import scan

__all__ = ["open_scan", "scan"]
