"""Parameter scans: `plan` cuts one into blocks, `run` solves them and `files` keeps them."""

from .files import open_scan
from .run import scan

__all__ = ["open_scan", "scan"]
