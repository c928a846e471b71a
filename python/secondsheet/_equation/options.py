"""The options that every observable takes."""

from dataclasses import dataclass, replace
from typing import Literal, Self, TypedDict

from .._base.arguments import MIN_RTOL, integer, one_of, thread_count, tolerance
from ..geometry import Path

DEFAULT_RTOL = 1e-8
MAX_L = 64
MAX_COUNT = 50
MAX_COUPLING = 1e6
MAX_SQRT_T = 100.0
MAX_NODES = 1_000_000


class Options(TypedDict, total=False):
    """Keyword options, which mean the same everywhere."""

    rtol: float
    """The relative tolerance, from 1e-13 to 0.1; 1e-8 by default."""
    method: Literal["harmonic", "direct"]
    """O(4) harmonics, the default, or the paper's grid."""
    threads: int | None
    """How many threads share the points; all cores by default."""
    on_error: Literal["raise", "nan"]
    """Whether a point that no contour reaches raises, the default, or gives NaN."""
    contour: Path | None
    """A path to use instead of the automatic one, for √t folded into the upper right quadrant."""
    radial_nodes: int | None
    """About how many nodes in r to use, instead of following `rtol`."""
    angular_nodes: int | None
    """How many harmonics, or nodes in z, to use instead of following `rtol`."""


@dataclass(frozen=True)
class Settings:
    """Options after checking, as the core takes them."""

    rtol: float
    direct: bool
    threads: int
    keep_going: bool
    contour: Path | None
    radial_nodes: int
    angular_nodes: int

    def tighter(self, factor: float) -> Self:
        """With the tolerance times `factor`, as far as double precision allows."""
        return replace(self, rtol=max(MIN_RTOL, factor * self.rtol))


_DEFAULTS = Settings(DEFAULT_RTOL, False, 0, False, None, 0, 0)


def settle(options: Options) -> Settings:
    """Check the options and fill in the defaults."""
    if not options:
        return _DEFAULTS
    for name in options:
        if name not in Options.__annotations__:
            known = ", ".join(Options.__annotations__)
            raise TypeError(f"{name} is not an option here; the common options are {known}")
    contour = options.get("contour")
    if contour is not None and not isinstance(contour, Path):
        raise TypeError(f"contour must be a geometry.Path, not {type(contour).__name__}")
    radial, angular = options.get("radial_nodes"), options.get("angular_nodes")
    return Settings(
        tolerance(options.get("rtol", _DEFAULTS.rtol)),
        one_of("method", options.get("method", "harmonic"), ("harmonic", "direct")) == "direct",
        thread_count(options.get("threads")),
        one_of("on_error", options.get("on_error", "raise"), ("raise", "nan")) == "nan",
        contour,
        0 if radial is None else integer("radial_nodes", radial, 12, MAX_NODES),
        0 if angular is None else integer("angular_nodes", angular, 2, MAX_NODES),
    )
