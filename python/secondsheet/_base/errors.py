"""The package's own exception and warning."""

import contextlib
import os
import sys
import warnings
from types import FrameType


class InaccessibleError(Exception):
    """No contour reaches the point. The message names the singularities that pinch."""

    __module__ = "secondsheet"


class AccuracyWarning(UserWarning):
    """A result misses its tolerance. Its `error` says by how much, and `converged` where."""

    __module__ = "secondsheet"


def warn_accuracy(message: str) -> None:
    """Issue an `AccuracyWarning`."""
    warn_caller(message, AccuracyWarning)


def warn_caller(message: str, category: type[Warning] = UserWarning) -> None:
    """Issue a warning that points at the first caller outside the package."""
    package = os.path.dirname(os.path.dirname(__file__)) + os.sep
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame is not None and frame.f_code.co_filename.startswith((package, contextlib.__file__)):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)
