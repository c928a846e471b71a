"""What the solvers compute for a model at given energies."""

from collections.abc import Callable
from dataclasses import replace
from typing import Literal, Unpack

import numpy as np
from numpy.typing import ArrayLike

from ._arguments import complex_number, flag, integer, one_of, real_array, real_number
from ._description import Description
from ._estimate import Estimate
from ._evaluate import Observable, checked, couplings, evaluate
from ._off_shell import OffShellFunction, canonical_factor
from ._options import MAX_COUNT, MAX_SQRT_T, Options, Settings, angular_momentum, settle
from ._poles.identity import identify, warn_of_other_state
from ._poles.results import Pole
from .geometry import Cut

_PARTS = {"full": Observable.partial_wave, "born": Observable.born, "rest": Observable.rescattering}


def _positive(
    spectrum: Callable[[int, Settings], Estimate], count: int, settings: Settings
) -> Estimate:
    """The first `count` of the inverse eigenvalues that are real and not negative."""
    size, rough = count, replace(settings, rtol=max(settings.rtol, 1e-3))
    for stage in rough, settings:
        while True:
            found = spectrum(size, stage)
            negative_or_complex = (found.value.real < 0) | (np.abs(found.value.imag) > found.error)
            places = np.flatnonzero(~negative_or_complex)[:count]
            if len(places) == count:
                break
            if size == MAX_COUNT:
                raise ValueError(
                    f"only {len(places)} of the first {MAX_COUNT} critical couplings are "
                    f"attractive, not count={count}; lower count, or strengthen the attraction"
                )
            size = min(2 * size + 1, MAX_COUNT)
        size = int(places[-1]) + 1
    return found[places]


class Observables(Description):
    """Eigenvalues, vertices and amplitudes.

    `sqrt_t` is a number or an array in any quadrant; a real part of zero means t + i0. Where a
    method takes `c`, it replaces the model's, broadcasts against `sqrt_t`, and costs one solve
    for all its values at an energy. See `Options` for the other keywords.
    """

    def inverse_eigenvalues(
        self,
        sqrt_t: ArrayLike,
        count: int = 1,
        *,
        l: int = 0,
        sheet: int = 1,
        time_parity: int | None = None,
        **options: Unpack[Options],
    ) -> Estimate:
        """1/λᵢ of the homogeneous equation by decreasing |λ|, along a last axis of length `count`.

        There is a pole where 1/λᵢ equals the model's `c`. For equal masses, `time_parity=1` or
        `-1` keeps only the states that are even or odd in the relative time.

        Examples
        --------
        >>> round(float(Model(beta=4).inverse_eigenvalues(0.84j, count=2)[1]), 5)
        78.88808
        """
        settings = settle(options)
        count = integer("count", count, 1, MAX_COUNT)
        found = evaluate(
            self if time_parity is None else self._balanced(),
            Observable.inverse_eigenvalues,
            sqrt_t,
            settings,
            l=l,
            sheet=sheet,
            count=count,
            time_parity=time_parity,
        )
        return checked(found, settings.rtol)

    def vertex(
        self,
        sqrt_t: ArrayLike,
        *,
        l: int = 0,
        sheet: int = 1,
        c: ArrayLike | None = None,
        **options: Unpack[Options],
    ) -> Estimate:
        """The solution of Γ = 1 + K G₀ Γ with both particles on shell. It has l = 0 only."""
        settings = settle(options)
        found = evaluate(
            self, Observable.vertex, sqrt_t, settings, l=l, sheet=sheet, c=couplings(self, c)
        )
        return checked(found, settings.rtol)

    def partial_wave(
        self,
        sqrt_t: ArrayLike,
        *,
        l: int = 0,
        sheet: int = 1,
        part: Literal["full", "born", "rest"] = "full",
        c: ArrayLike | None = None,
        **options: Unpack[Options],
    ) -> Estimate:
        """The on-shell partial wave f_l, with f_II = f_I / (1 - 2iτ f_I) on the second sheet.

        `part="born"` gives the Born term, which is the same on both sheets and known at every
        energy, and `part="rest"` gives f_l less that term.

        Examples
        --------
        >>> print(f"{Model(beta=4, c=3).partial_wave(0.2 + 1.2j):.5f}")
        38.36825-10.77750j
        """
        settings = settle(options)
        observable = _PARTS[one_of("part", part, tuple(_PARTS))]
        found = evaluate(self, observable, sqrt_t, settings, l=l, sheet=sheet, c=couplings(self, c))
        return checked(found, settings.rtol)

    def amplitude(
        self,
        sqrt_t: ArrayLike,
        cos_theta: ArrayLike,
        *,
        sheet: int = 1,
        c: ArrayLike | None = None,
        **options: Unpack[Options],
    ) -> Estimate:
        """T_on = Σ (2l + 1) f_l P_l(cos θ), with the Born term in closed form.

        `cos_theta` is from -1 to 1 and broadcasts against `sqrt_t`.
        """
        settings = settle(options)
        angle = real_array("cos_theta", cos_theta, -1, 1)
        found = evaluate(
            self,
            Observable.amplitude,
            sqrt_t,
            settings,
            sheet=sheet,
            c=couplings(self, c),
            angle=angle,
        )
        return checked(found, settings.rtol)

    def critical_couplings(
        self,
        count: int = 1,
        *,
        l: int = 0,
        attractive: bool = False,
        time_parity: int | None = None,
        **options: Unpack[Options],
    ) -> Estimate:
        """The values of `c` at which each state becomes bound: 1/λᵢ at threshold.

        They come by increasing modulus, and are real unless the model has complex eigenvalues
        there. With several exchanges they are common factors on all the couplings, and a negative
        one binds by turning the repulsion round. `attractive=True` lists only the positive ones.
        """
        if None in (self.propagators[0].mass, self.propagators[1].mass):
            raise ValueError(
                "a propagator has no real pole, so the model has no two-particle threshold; "
                "use inverse_eigenvalues at the energy that you want"
            )
        settings, count = settle(options), integer("count", count, 1, MAX_COUNT)
        model = self if time_parity is None else self._balanced()

        def at_threshold(size: int, settings: Settings) -> Estimate:
            return evaluate(
                model,
                Observable.inverse_eigenvalues,
                1j,
                settings,
                l=l,
                count=size,
                time_parity=time_parity,
            )

        if flag("attractive", attractive):
            found = checked(_positive(at_threshold, count, settings), settings.rtol)
        else:
            found = checked(at_threshold(count, settings), settings.rtol)
        if np.any(np.abs(found.value.imag) > found.error):
            return found
        return Estimate(found.value.real, found.error, found.converged, found.reason)

    def scattering_length(
        self, *, l: int = 0, c: ArrayLike | None = None, **options: Unpack[Options]
    ) -> Estimate:
        """a₀ in units of 1/m, with k cot δ₀ → -1/a₀. A weak attraction makes it negative."""
        if integer("l", l, 0, 10**9) != 0:
            raise ValueError("the scattering length has l = 0 only; use phase_shift for others")
        wave = self.partial_wave(1j, c=c, **options)
        scale = 16 * np.pi
        return Estimate(-wave.value.real / scale, wave.error / scale, wave.converged, wave.reason)

    def bethe_salpeter_amplitude(
        self,
        sqrt_t: complex | Pole,
        *,
        state: int = 0,
        l: int = 0,
        sheet: int = 1,
        **options: Unpack[Options],
    ) -> OffShellFunction:
        """Ψ(X, Z) of a `Pole` of this model, or of eigenvalue number `state` at an energy.

        It has the canonical norm for the coupling c = 1/λ that puts a pole at this energy: there
        T_l(X, Z; X', Z') → Ψ(X, Z) Ψ(X', Z') / (P² + M²).

        Examples
        --------
        >>> model = Model(beta=0.5, c=2.2)
        >>> psi = model.bethe_salpeter_amplitude(model.poles(sheet=1)[-1])
        >>> float(psi(0, 0)) * float(psi(9, 0)) < 0  # the excited state has a node
        True
        """
        settings = settle(options)
        state = integer("state", state, 0, MAX_COUNT - 3)
        time_parity = None
        if isinstance(sqrt_t, Pole):
            if state or l not in (0, sqrt_t.l) or sheet not in (1, sqrt_t.sheet):
                raise ValueError("a Pole fixes state, l and sheet itself; leave them out")
            energy, l, sheet = self._one_wave(sqrt_t.sqrt_t, sqrt_t.l, sqrt_t.sheet)
            time_parity, state = identify(self, sqrt_t, settings)
        else:
            energy, l, sheet = self._one_wave(sqrt_t, l, sheet)
            warn_of_other_state(self, energy, state, l, sheet, settings)
        factor = canonical_factor(self, energy, state, l, sheet, time_parity, settings)
        return OffShellFunction(
            self,
            energy,
            l,
            sheet,
            "eigenfunction",
            settings,
            _state=state,
            _factor=factor,
            _time_parity=time_parity,
        )

    def off_shell_vertex(
        self, sqrt_t: complex, *, sheet: int = 1, **options: Unpack[Options]
    ) -> OffShellFunction:
        """Γ(X, Z). For equal masses it is `vertex` at X = -(1 + t), Z = 0."""
        return self._driven("off_shell_vertex", sqrt_t, 0, sheet, options)

    def half_off_shell(
        self, sqrt_t: complex, *, l: int = 0, sheet: int = 1, **options: Unpack[Options]
    ) -> OffShellFunction:
        """T_l(X, Z) of T(X, Y, Z) = Σ (2l + 1) T_l P_l(Y). It is f_l at X = p², Z = 0."""
        return self._driven("half_off_shell", sqrt_t, l, sheet, options)

    def cuts(self, sqrt_t: complex, *, on_shell: bool = True) -> list[Cut]:
        """The cuts in the √x plane that a contour must avoid, for the `geometry` functions.

        With `on_shell=False` they are those of the first-sheet eigenvalues alone. `sqrt_t` is
        folded into the upper right quadrant.
        """
        energy = complex_number("sqrt_t", sqrt_t, MAX_SQRT_T)
        folded = complex(abs(energy.real), abs(energy.imag))
        declared = self._core_model.cuts(folded, bool(on_shell))
        return [Cut(name=name, centre=centre, mass=mass) for name, centre, mass in declared]

    def _one_wave(self, sqrt_t: object, l: object, sheet: object) -> tuple[complex, int, int]:
        energy = complex_number("sqrt_t", sqrt_t, MAX_SQRT_T)
        return energy, angular_momentum(l, self.identical), one_of("sheet", sheet, (1, 2))

    def _driven(
        self, observable: str, sqrt_t: object, l: object, sheet: object, options: Options
    ) -> OffShellFunction:
        c = real_number("c", couplings(self, None))
        wave = self._one_wave(sqrt_t, l, sheet)
        return OffShellFunction(self, *wave, observable, settle(options), _c=c)
