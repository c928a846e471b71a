"""What a user's kernel is like: where it is analytic, how it falls, and whether it is rational.

The solver needs the function at complex l², where a wrong branch or a forgotten singularity would
give plausible numbers. So the upper half plane is tiled with cells in ln l², and Cauchy's formula
is tested on a circle round each. The core refuses every l² that lies behind a cell that failed.
"""

import cmath
import math
import reprlib
from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._base.arguments import ComplexArray, RealArray, complex_array
from .._pade.pole_ladder import Fit, Region, pole_ladder, region_for

MAX_SINGULARITIES = 32

_CIRCLE = np.exp(2j * np.pi * (np.arange(32) + 0.5) / 32)
_ANALYTIC = 1e-10
"""The largest share that negative powers may have in the function on a circle."""
_LEVELS = 4
_SECTORS = 8 << _LEVELS
_MAX_CELLS = 40_000
_FURTHEST = 1e10
_HUGE = 1e40
_TOO_LARGE = "too large or not finite"
_LOGARITHM = 0.06
"""The power of l² that a logarithm passes for at the ends of the range."""


def _text(l2: complex) -> str:
    return f"{l2.real:.3g}" if abs(l2.imag) < 0.1 * abs(l2) else f"{l2.real:.3g}{l2.imag:+.3g}i"


def _declared(singularities: object) -> tuple[complex, ...]:
    points = np.atleast_1d(complex_array("singularities", singularities, 1e6))
    if points.ndim != 1 or points.size > MAX_SINGULARITIES:
        raise ValueError(f"singularities must be a list of up to {MAX_SINGULARITIES} values of l²")
    if np.any((points.imag == 0) & (points.real > 0)):
        raise ValueError(
            "singularities are values of l², so a real one is negative, as -0.25 for "
            "1/(l2 + 0.25); at a positive one the equation has no meaning"
        )
    upper = np.unique(points.real + 1j * np.abs(points.imag)).tolist()
    return tuple(z if z.imag else z.real for z in upper)


class Survey:
    """Raises ValueError or TypeError for a function that cannot be a kernel."""

    def __init__(self, function: Callable[[Any], Any], singularities: object) -> None:
        if not callable(function):
            raise TypeError(f"function must be callable, not {reprlib.repr(function)}")
        self._function, self.singularities = function, _declared(singularities)
        self._vanishes_beyond, self._at_zero = math.inf, complex(math.nan)
        self._far: tuple[float, RealArray] | None = None
        self._look_along_real_axis()
        self.keys = self._keys()
        self._poles = self._as_poles()
        self._width, self._shadows = math.inf, list[tuple[float, float, float, str]]()
        if not self._poles:
            self._tile(self._radius_at_origin())

    def _keys(self) -> dict[str, Any]:
        """What stands for the function in a model's text, and tells it from another."""
        name = getattr(self._function, "__name__", type(self._function).__name__)
        samples = self._values(np.geomspace(1e-3, 1e3, 13)).real
        return {"function": name, "samples": [float(f"{value:.10g}") for value in samples]}

    @property
    def entire(self) -> bool:
        """Whether no singularity was declared or found."""
        return not self.singularities and all(_TOO_LARGE in shadow[3] for shadow in self._shadows)

    def core_terms(self) -> list[tuple[_core.kernels.Kernel, float]]:
        """Closed forms if the function is a sum of simple and double poles; else the function."""
        if any(twofold for _, _, twofold in self._poles):
            return [(_core.kernels.poles(self._poles), 1.0)]
        if self._poles:
            return [(_core.kernels.yukawa(mass), weight) for mass, weight, _ in self._poles]
        roots = [cmath.sqrt(0 - z) for z in self.singularities]
        masses = roots + [root.conjugate() for root in roots if root.imag]
        return [
            (
                _core.kernels.function(
                    self._for_core, masses, self._width, self._positive, self._shadows
                ),
                1.0,
            )
        ]

    @cached_property
    def _fits(self) -> tuple[Region, list[Fit]] | None:
        region = None if self._poles else region_for(self.singularities, self._width)
        return (region, pole_ladder(self._values, region)) if region else None

    def fitted_terms(self) -> list[tuple[_core.kernels.Kernel, float]]:
        """The same, with sums of poles that stand in for the function wherever they fit it."""
        terms = self.core_terms()
        return [(_core.kernels.fitted(terms[0][0], *self._fits), 1.0)] if self._fits else terms

    def __getstate__(self) -> dict[str, Any]:
        return {name: own for name, own in vars(self).items() if name != "_fits"}

    def _values(self, l2: NDArray[Any]) -> ComplexArray:
        try:
            with np.errstate(all="ignore"):
                returned = self._function(l2.astype(complex).ravel())
                values = np.asarray(returned, dtype=complex)
        except Exception as error:
            raise ValueError(
                f"the kernel's function raised {type(error).__name__}: {error}; it must work on an "
                "array of complex l², as NumPy's functions do"
            ) from error
        if values.shape != (l2.size,):
            raise ValueError(
                f"the kernel's function must return one value for each l², an array of shape "
                f"{(l2.size,)}, not {values.shape}"
            )
        values = values.reshape(l2.shape)
        if self._far:
            radius, series = self._far
            far = np.abs(l2) > radius
            values = values.copy()
            values[far] = np.polynomial.polynomial.polyval(radius / l2[far], series)
        if not np.isfinite(values).all():
            # Overflow inside a function that has long vanished, and 0/0 at the origin.
            mended = np.where(
                l2.real > self._vanishes_beyond,
                0,
                np.where(np.abs(l2) < 1e-14, self._at_zero, values),
            )
            values = np.where(np.isfinite(values), values, mended)
        return values

    def _for_core(self, l2: ComplexArray) -> ComplexArray | str:
        try:
            values = self._values(l2)
        except ValueError as error:
            return str(error)
        finite = np.isfinite(values)
        return (
            values
            if finite.all()
            else f"the kernel's function is not finite at l² = {_text(l2[~finite][0])}"
        )

    def _look_along_real_axis(self) -> None:
        x = self._axis = np.geomspace(1e-6, 1e14, 801)
        values = self._values(x)
        end = int(np.argmin(np.r_[np.isfinite(values), False]))
        if end < len(x):
            if not (end and abs(values[end - 1]) < 1e-40 * np.abs(values[:end]).max()):
                raise ValueError(
                    f"the kernel's function must be finite, not {values[end]} at l² = {x[end]:.3g}"
                )
            values[end:] = 0
        sizes = np.abs(values)
        if not 1e-100 < sizes.max() < 1e100:
            raise ValueError(
                f"the kernel's function reaches {sizes.max():.3g}; put its size into c"
            )
        self._largest, self._envelope = (
            sizes.max(),
            np.max(sizes * (1 + np.minimum(x, 1e6)) * (x > 1e-2)),
        )
        if sizes[-1] < 1e-100 * self._largest:
            self._vanishes_beyond = x[sizes > 1e-40 * self._largest][-1]
        if np.any(np.abs(values.imag) > 1e-9 * sizes + 1e-14 * self._envelope / (1 + x)):
            raise ValueError("the kernel's function must be real at positive l²; add its conjugate")
        self._positive = bool(values.real.min() >= 0)
        tail = x * sizes
        before, last = tail[(x > 1e9) & (x < 1e10)].max(), tail[x > 1e13].max()
        if last > before * 1e4**_LOGARITHM and last > 1e-9 * self._envelope:
            raise ValueError(
                "the kernel's function falls too slowly; it must fall at least as 1/l², so "
                "multiply it by a form factor"
            )
        if 0 in self.singularities:
            inner, outer = np.abs(self._values(np.array([1e-14, 1e-10]))) * [1e-14, 1e-10]
            if not inner <= outer * 1e4**_LOGARITHM:
                raise ValueError("the kernel's function must not grow faster than 1/l² at l² = 0")

    def _as_poles(self) -> list[tuple[float, float, float]]:
        """The mass and two weights of each pole, if the function is just their sum."""
        places = np.array(self.singularities)
        if not places.size or places.imag.any():
            return []
        radii = np.array(
            [
                0.4 * min(abs(z - other) or math.inf for other in [*places, 0, z - 1 - abs(z)])
                for z in places
            ]
        )
        circle = np.exp(2j * np.pi * (np.arange(64) + 0.5) / 64)
        offsets = radii[:, np.newaxis] * circle
        around = self._values(places[:, np.newaxis] + offsets)
        rounding = 2e-15 * np.abs(around).max(axis=1) * (1 + np.abs(places) / radii)
        simple, twofold = (
            np.where(np.abs(weight) > rounding * radii**power, weight, 0)
            for power in (1, 2)
            for weight in [np.mean(around * offsets**power, axis=1).real]
        )
        rays = np.exp(1j * np.array([[0], [0.7], [1.6], [2.5], [3.1]])) * self._axis
        probes = np.r_[rays.ravel(), (places[:, np.newaxis] + 0.7 * offsets).ravel()]
        inverse = 1 / (probes[:, np.newaxis] - places)
        with np.errstate(invalid="ignore"):
            misfit = np.abs(self._values(probes) - inverse @ simple - inverse**2 @ twofold)
        if not np.all(
            misfit
            <= 8 * np.abs(inverse) @ (rounding * radii)
            + 8 * np.abs(inverse) ** 2 @ (rounding * radii**2)
        ):
            return []
        return [
            (math.sqrt(abs(z)), a, b)
            for z, a, b in zip(places, simple, twofold, strict=True)
            if a or b
        ]

    def _is_analytic(self, l2: ComplexArray, values: ComplexArray) -> NDArray[np.bool_]:
        """For each row, whether its values round a circle have no negative powers."""
        with np.errstate(all="ignore"):
            negative = np.abs(np.fft.fft(values)[:, 24:]).max(axis=1) / len(_CIRCLE)
            floor = 1e-13 * self._envelope / (1 + np.abs(l2[:, 0]))
            passed: NDArray[np.bool_] = negative <= _ANALYTIC * np.abs(values).max(axis=1) + floor
        passed &= np.isfinite(negative)
        return passed

    def _expand_at_infinity(self) -> None:
        """Put a series in 1/l² in place of a tail that is lost in rounding, if the two agree."""
        radius = 8 * max(map(abs, self.singularities), default=0)
        if not radius:
            return
        circle = np.exp(2j * np.pi * np.arange(40) / 40)
        series = np.fft.fft(self._values(radius / circle)).real[:20] / len(circle)
        rounding = 1e-15 * self._largest
        series[np.abs(series) < rounding] = 0
        probes = np.geomspace(1.01 * radius, 1e14, 200)[:, np.newaxis] * _CIRCLE
        own = np.polynomial.polynomial.polyval(radius / probes, series)
        if not series[0] and np.all(np.abs(self._values(probes) - own) < 20 * rounding):
            self._far = radius, series

    def _radius_at_origin(self) -> float:
        """A radius within which there is nothing more to find."""
        centres = np.geomspace(1e-4, _FURTHEST, 400)[:, np.newaxis] * np.exp(0.02 * _CIRCLE)
        failed = ~self._is_analytic(centres, self._values(centres))
        if failed.any():
            self._expand_at_infinity()
            failed = ~self._is_analytic(centres, self._values(centres))
        if failed.any():
            raise ValueError(
                f"the kernel's function is not analytic, or is too noisy, at l² = "
                f"{abs(centres[failed][0, 0]):.3g}; it must not use abs, real, conj, where or "
                "interpolation, so fit a table with an analytic form first, and rewrite a "
                "difference of terms that nearly cancel"
            )
        if 0 in self.singularities:
            return 1e-4
        radii = 0.1 ** np.arange(1, 14)
        circles = radii[:, np.newaxis] * _CIRCLE
        values = self._values(circles)
        passed = self._is_analytic(circles, values) & (
            radii < 0.3 * min(map(abs, self.singularities), default=1)
        )
        # A weak singularity can hide inside a large circle, but then a small one has another mean.
        means = values.mean(axis=1)
        passed[:-2] &= np.abs(means[:-2] - means[2:]) <= 1e-8 * np.abs(values[:-2]).max(axis=1)
        if not passed.any():
            raise ValueError(
                "the kernel's function is not analytic at l² = 0; add 0 to singularities"
            )
        self._at_zero = means[passed.argmax()]
        return float(radii[passed.argmax()])

    def _is_declared(self, centres: ComplexArray, size: float) -> NDArray[np.bool_]:
        """Which cells in ln l² lie along the cut from a declared singularity straight outward."""
        near = np.zeros(len(centres), bool)
        for z in self.singularities:
            start = cmath.log(z) if z else complex(-math.inf, math.pi)
            distance = np.hypot(np.maximum(start.real - centres.real, 0), centres.imag - start.imag)
            near |= distance < 3.5 * size
        return near

    def _narrow_width(self, l2: ComplexArray, sizes: RealArray) -> None:
        """Take in where the function has grown by a factor e that no singularity explains."""
        explained = math.e * self._largest * np.ones(l2.shape)
        for z in self.singularities:
            explained = explained * np.maximum(1, abs(z) / np.abs(l2 - z)) ** 4
        grown = l2[~(sizes <= explained)]
        self._width = min(self._width, np.abs(np.sqrt(grown).imag).min(initial=math.inf))

    def _tile(self, radius: float) -> None:
        size = math.pi / (_SECTORS >> _LEVELS)
        rings = np.arange(math.log(radius), math.log(_FURTHEST), size)
        centres = (
            rings[:, np.newaxis] + 1j * np.arange(0, math.pi - size / 2, size) + (0.5 + 0.5j) * size
        ).ravel()
        limits = np.full(_SECTORS, math.inf)
        causes = np.zeros(_SECTORS, complex)
        huge_ones = np.zeros(_SECTORS, bool)
        for level in range(_LEVELS + 1):
            l2 = np.exp(centres[:, np.newaxis] + 0.75 * size * _CIRCLE)
            values = self._values(l2)
            self._narrow_width(l2, np.abs(values))
            huge = ~(np.abs(values) < _HUGE * self._largest)
            failed = huge.any(axis=1) | ~self._is_analytic(l2, values)
            last = level == _LEVELS or 4 * failed.sum() > _MAX_CELLS
            final = failed & (huge.all(axis=1) | last)
            bad = final & (huge.any(axis=1) | ~self._is_declared(centres, size))
            span = round(size / math.pi * _SECTORS)
            order = np.flatnonzero(bad)[np.argsort(-centres[bad].real)]
            for offset in range(span):
                # The nearest cell comes last, and so has the last word.
                sectors = (
                    np.rint((centres[order].imag - size / 2) / math.pi * _SECTORS).astype(int)
                    + offset
                )
                inner = np.exp(centres[order].real - size / 2)
                nearer = inner < limits[sectors]
                limits[sectors[nearer]] = inner[nearer]
                causes[sectors[nearer]] = np.exp(centres[order][nearer])
                huge_ones[sectors[nearer]] = huge[order][nearer].any(axis=1)
            corners = np.array([-1 - 1j, -1 + 1j, 1 - 1j, 1 + 1j]) * size / 4
            centres, size = (centres[failed & ~final, np.newaxis] + corners).ravel(), size / 2
            if not centres.size:
                break
        self._narrow_width(causes[np.isfinite(limits)], np.array(math.inf))
        if not self.singularities:
            self._width = min(self._width, math.sqrt(_FURTHEST))
        self._cast_shadows(limits, causes, huge_ones)

    def _cast_shadows(
        self, limits: RealArray, causes: ComplexArray, huge: NDArray[np.bool_]
    ) -> None:
        edges = np.linspace(0, math.pi, _SECTORS + 1)
        for sector in np.flatnonzero(np.isfinite(limits)):
            where = _text(causes[sector])
            if sector == 0:
                raise ValueError(
                    f"the kernel's function is not analytic next to the real l² = {where}"
                )
            reason = (
                f"the kernel's function is {_TOO_LARGE} near l² = {where}, which the contour needs"
                if huge[sector]
                else f"the kernel's function is not analytic near l² = {where}, which the contour "
                "needs; if it has a singularity there, add that to singularities"
            )
            start = edges[sector]
            # Neighbours at nearly the same distance become one.
            if (
                self._shadows
                and self._shadows[-1][2] == start
                and 1 <= limits[sector] / self._shadows[-1][0] < 1.1
            ):
                radius, start, _, reason = self._shadows.pop()
            else:
                radius = limits[sector]
            self._shadows.append((radius, start, edges[sector + 1], reason))
