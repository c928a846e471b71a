"""The optional packages that scans and tables use."""

from importlib import import_module
from typing import Any


def require(module: str, purpose: str) -> Any:
    """Import a module, or say how to install it."""
    try:
        return import_module(module)
    except ImportError as error:
        raise ImportError(
            f"{purpose} needs {module} ({error}); install it with: python -m pip install {module}"
        ) from error
