"""What is measured in scattering, as functions of the momentum k in the centre-of-mass frame."""

from dataclasses import replace
from typing import Any, Literal, Unpack

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._arguments import ComplexArray, RealArray, one_of, real_array
from ._derivative import OFFSETS, derivative
from ._estimate import Estimate
from ._evaluate import Observable, checked, couplings, evaluate, judged
from ._observables import Observables
from ._options import Options, Settings, angular_momentum, settle
from ._poles.determinant import Determinant
from ._poles.phase import SMALLEST, Phase
from ._poles.plane import Plane

MAX_K = 99.0
_LEAST_K = 1e-7
"""Below this, √t cannot be told from threshold."""
_BRANCH_IN_DOUBT = (
    "the phase could not be followed from threshold, so it may be off by a multiple of π"
)


class Scattering(Observables):
    """Phase shifts and cross sections. Momenta are in units of m, and areas in units of 1/m²."""

    def _energy(self, k_squared: RealArray) -> RealArray:
        """Im √t, half the total energy."""
        shifts = [
            k_squared / (m + np.sqrt(m * m + k_squared)) for m in np.divide(self.masses, self.unit)
        ]
        energy: RealArray = 1 + (shifts[0] + shifts[1]) / 2
        return energy

    def _transition(self, k: RealArray, l: int, settings: Settings) -> Estimate:
        """(S - 1)/2i = τ f*, which is e^(iδ) sin δ."""
        b = self._energy(np.maximum(k, _LEAST_K) ** 2)
        f = evaluate(self, Observable.partial_wave, 1j * b, settings, l=l, c=couplings(self, None))
        # Near threshold, rounding b moves k by much more than it moves tan δ / k^(2l+1).
        asymmetry = (self.masses[0] - self.masses[1]) / (2 * self.unit)
        solved = np.sqrt((b - 1) * (b + 1) * (1 - (asymmetry / b) ** 2))
        wave = solved / (16 * np.pi * b) * np.conj(f.value)
        ratio = (k / solved) ** (2 * l + 1)
        with np.errstate(invalid="ignore"):
            slope = ratio / (1 + 1j * wave * (1 - ratio)) ** 2
            value = wave * ratio / (1 + 1j * wave * (1 - ratio))
        error = np.abs(slope) * solved / (16 * np.pi * b) * f.error
        error = error + np.abs(value * (k * k - solved**2)) * (1 + 4 / self.beta**2)
        return Estimate(value, error, f.converged, f.reason)

    def _rough_phase(
        self, k: RealArray, l: int, s: ComplexArray, settings: Settings
    ) -> tuple[RealArray, NDArray[np.bool_]]:
        """δ to well within π/2 where the S matrix is `s`, and whether that is certain."""
        rough = Settings(1e-3, False, settings.threads, True, None, 0, 0)
        asymmetry = (self.masses[0] - self.masses[1]) / (2 * self.unit)

        def momentum(y: RealArray) -> RealArray:
            return y * np.sqrt(1 - asymmetry**2 / (1 + y * y))

        def born(y: RealArray) -> RealArray:
            b = np.sqrt(1 + y * y)
            f = evaluate(self, Observable.born, 1j * b, rough, l=l, c=couplings(self, None))
            first_order: RealArray = momentum(y) / (16 * np.pi * b) * f.value.real
            return first_order

        def s_matrix(y: RealArray) -> ComplexArray:
            rough_s: ComplexArray = (
                1 + 2j * self._transition(momentum(y), l, replace(rough, rtol=2e-2)).value
            )
            return rough_s

        determinant = Determinant(self, l, self._time_parities[0], rough, SMALLEST)
        b = self._energy(k.ravel() ** 2)
        phases, certain = Phase(determinant, born, s_matrix).at(
            np.sqrt((b - 1) * (b + 1)), s.ravel()
        )
        return phases.reshape(k.shape), certain.reshape(k.shape)

    def phase_shift(self, k: ArrayLike, *, l: int = 0, **options: Unpack[Options]) -> Estimate:
        """δ_l in radians, from S = e^(2iδ). It is complex above the inelastic threshold.

        The branch is continuous in k and obeys Levinson's theorem: δ(0) is π times the number of
        bound and tachyonic states that are not odd in the relative time. It does not depend on
        which k are asked for.
        """
        settings, l = settle(options), angular_momentum(l, self.identical)
        momenta = real_array("k", k, 0, MAX_K)
        wave = self._transition(momenta, l, settings.tighter(0.3))
        if not momenta.size:
            return Estimate(momenta, 0.0)
        w = 2j * wave.value
        rough, certain = self._rough_phase(momenta, l, np.asarray(1 + w), settings)
        # ln(1 + w), keeping the digits of a small w.
        phase = np.angle(1 + w) / 2
        absorption = -np.log1p(2 * w.real + np.abs(w) ** 2) / 4
        value = phase + np.pi * np.round((np.nan_to_num(rough) - phase) / np.pi)
        inelastic = self._energy(momenta**2) > Plane(self).inelastic
        if np.any(inelastic):
            value = value + 1j * absorption * inelastic
        error = wave.error / np.abs(1 + w) + 4e-16 * np.abs(value)
        found = judged(value, error + np.pi * ~certain, settings.rtol, wave)
        doubt = ~certain & np.isfinite(error)
        reason = np.where(doubt, _BRANCH_IN_DOUBT, np.asarray(found.reason, dtype=object))
        return checked(Estimate(found.value, found.error, found.converged, reason), settings.rtol)

    def inelasticity(self, k: ArrayLike, *, l: int = 0, **options: Unpack[Options]) -> Estimate:
        """η = |S|, which is 1 below the inelastic threshold."""
        settings, l = settle(options), angular_momentum(l, self.identical)
        wave = self._transition(real_array("k", k, 0, MAX_K), l, settings.tighter(0.3))
        eta = np.abs(1 + 2j * wave.value)
        return checked(judged(eta, 2 * wave.error + 4e-16, settings.rtol, wave), settings.rtol)

    def effective_range(self, **options: Unpack[Options]) -> Estimate:
        """r₀ of k cot δ₀ = -1/a₀ + r₀k²/2 + ..."""
        settings = settle(options)
        step = 0.012 * min(self.beta / 2, min(self.masses) / self.unit) ** 2
        k_squared: RealArray = step * OFFSETS.astype(float)
        b = self._energy(k_squared)
        f = evaluate(
            self, Observable.partial_wave, 1j * b, settings.tighter(1e-5), c=couplings(self, None)
        )
        if np.any(f.value == 0):
            raise ValueError(
                "there is no effective range without an interaction; use c other than 0"
            )
        # k cot δ is analytic through threshold. Rounding b moves k² by a few units of 1e-16.
        inverse = 16 * np.pi * b / f.value
        cotangent = inverse.real - np.sqrt(np.maximum(-k_squared, 0))
        rounding = 2e-16 / np.sqrt(np.maximum(np.abs(k_squared), step))
        slope, error = derivative(
            Estimate(cotangent, np.abs(inverse / f.value) * f.error + rounding), step
        )
        return checked(
            judged(2 * slope.real, np.float64(2 * error), settings.rtol, f[0]), settings.rtol
        )

    def _scattering_amplitude(
        self, k: RealArray, cosine: RealArray, settings: Settings
    ) -> Estimate:
        """Σ (2l + 1) P_l e^(iδ) sin δ / k, doubled for identical particles."""
        b = self._energy(k**2)
        found = evaluate(
            self, Observable.amplitude, 1j * b, settings, c=couplings(self, None), angle=cosine
        )
        factor = (2 if self.identical else 1) / (16 * np.pi * b)
        return Estimate(
            factor * np.conj(found.value), factor * found.error, found.converged, found.reason
        )

    def differential_cross_section(
        self, k: ArrayLike, cos_theta: ArrayLike, **options: Unpack[Options]
    ) -> Estimate:
        """The elastic dσ/dΩ. For identical particles, σ is its integral over half the sphere."""
        settings = settle(options)
        angle = real_array("cos_theta", cos_theta, -1, 1)
        found = self._scattering_amplitude(
            real_array("k", k, 0, MAX_K), angle, settings.tighter(0.4)
        )
        size = np.abs(found.value)
        return checked(judged(size**2, 2 * size * found.error, settings.rtol, found), settings.rtol)

    def cross_section(
        self,
        k: ArrayLike,
        *,
        l: int | None = None,
        kind: Literal["elastic", "total"] = "elastic",
        **options: Unpack[Options],
    ) -> Estimate:
        """σ of all partial waves or of the one given, for k from 1e-4.

        An elastic wave has σ = 4π(2l + 1) |S - 1|²/4k², and twice that for identical particles.
        The total cross section includes the production of exchanged particles.
        """
        settings = settle(options)
        momenta = real_array("k", k, 1e-4, MAX_K)
        total = one_of("kind", kind, ("elastic", "total")) == "total"
        absorbing = total & (self._energy(momenta**2) > Plane(self).inelastic)
        fine = settings.tighter(0.2)
        value: Any
        if l is not None:
            l = angular_momentum(l, self.identical)
            found = self._transition(momenta, l, fine)
            area = (8 if self.identical else 4) * np.pi * (2 * l + 1) / momenta**2
            size = np.abs(found.value)
            value = area * np.where(absorbing, found.value.imag, size**2)
            error = area * found.error * np.where(absorbing, 1, 2 * size)
            return checked(judged(value, error, settings.rtol, found), settings.rtol)
        # The exchange pole lies β²/2k² past the end of the angular range.
        decay = np.arccosh(1 + self.beta**2 / (2 * momenta.max(initial=1e-4) ** 2) + 1e-9)
        order = min(int((4 - np.log(settings.rtol)) / (2 * decay)) + 4, 1000)
        rules = [np.polynomial.legendre.leggauss(n) for n in (order, 3 * order // 2)]
        cosines = np.concatenate([rules[0][0], rules[1][0], [1.0]])
        found = self._scattering_amplitude(momenta[..., np.newaxis], cosines, fine)
        size = np.abs(found.value[..., :-1])
        ring = np.pi if self.identical else 2 * np.pi
        rough, value = (
            ring * size[..., :order] ** 2 @ rules[0][1],
            ring * size[..., order:] ** 2 @ rules[1][1],
        )
        error = (
            np.abs(value - rough)
            + 2 * ring * (size * found.error[..., :-1])[..., order:] @ rules[1][1]
        )
        forward = found[..., -1]
        value = np.where(absorbing, 4 * np.pi / momenta * forward.value.imag, value)
        error = np.where(absorbing, 4 * np.pi / momenta * forward.error, error)
        return checked(judged(value, error, settings.rtol, forward), settings.rtol)
