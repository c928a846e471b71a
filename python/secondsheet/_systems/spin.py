"""The observables of two particles of which one or both have spin."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, Literal, Unpack

from numpy.typing import ArrayLike

from .. import _core
from .._base.arguments import integer
from .._base.estimate import Estimate
from .._equation.evaluate import Observable, part_of, solved
from .._equation.options import MAX_COUNT, Options, settle
from .._equation.units import in_degrees
from .._equation.wave import Spin, Wave
from .._observables import mixing, off_shell, scattering
from .._observables.couplings import critical_couplings
from .._observables.curves import eigenvalue_curves
from .._observables.off_shell import OffShellFunction
from .._poles.results import Pole, Poles
from .._poles.search import find_poles
from . import interaction
from .kernels import COUPLINGS, Term
from .two_body import TwoBody
from .wave_names import Name, Names, State


class WithSpin(TwoBody):
    """Dirac structures as the components of a two-body equation."""

    _names: Names
    _vector_sign: int
    _cores: dict[tuple[int, bool, int, float | None], _core.systems.SpinWave]

    def __init__(
        self,
        exchanges: Sequence[Term],
        masses: Sequence[float] | None,
        partition: float | None,
        *,
        half_integer: bool,
        antiparticle: bool,
    ) -> None:
        super().__init__(interaction.listed_terms(exchanges), masses, None, partition)
        interaction.check_direct(self.exchanges)
        self._given["partition"] = self.partition
        vars(self).update(
            _names=Names(half_integer=half_integer, antiparticle=antiparticle, alike=self._alike),
            _vector_sign=1 if antiparticle else -1,
            _cores={},
        )

    def _core_of(self, name: Name, partition: float | None) -> _core.systems.SpinWave:
        key = name.two_j, name.odd_l, name.symmetry, partition
        if key not in self._cores:
            terms = [
                (kernel, weight * (self._vector_sign if number == 2 else 1), number)
                for term, own in zip(
                    self.exchanges, interaction.core_terms(self.exchanges), strict=True
                )
                for number in [COUPLINGS.index(term.coupling)]
                for kernel, weight in own
            ]
            half = name.two_j // 2
            label = half + (half % 2 != name.odd_l) if name.two_j % 2 else 2 * name.odd_l - 1
            masses = [own[0][0].real for own in self._poles]
            self._cores[key] = _core.systems.SpinWave(
                name.two_j, label, name.symmetry, terms, masses, partition
            )
        return self._cores[key]

    def _built(self, name: Name, partition: float | None = None) -> Wave:
        core = self._core_of(name, partition)
        states = [State(*state, name.two_j) for state in core.states()]
        components, orbitals = zip(*core.structures(), strict=True)
        row, column = name.entry or (states[:1] * 2 or (None, None))
        if row is None or column is None:
            text, entry = self._names.by_parity(*name[:3]), None
        else:
            text = str(row) if row == column else f"{row}-{column}"
            entry = states.index(row), states.index(column)
        spin = Spin(
            text,
            tuple(map(str, states)),
            tuple(state.l for state in states),
            entry,
            components,
            tuple((-1) ** (l + orbitals[0]) for l in orbitals),
            (core.critical_coupling(1), core.critical_coupling(-1)),
            name.two_j % 2 == 1,
        )
        return Wave(core, self._landmarks, self.c, row.l if row else orbitals[0], None, spin, 1)

    def _name(self, wave: object) -> Name:
        return self._names.read(self._labels(wave=wave)["wave"])

    def _wave(self, wave: object = None, **_: Any) -> Wave:
        name = self._name(wave)
        # The automatic partition moves no eigenvalue, and shows the symmetry.
        return self._built(name, None if name.symmetry else self.partition)

    def _classes(self, name: Name) -> list[Name]:
        if name.symmetry or not self._alike or name.two_j % 2:
            return [name]
        return [name._replace(symmetry=sign * name.states[0].symmetry) for sign in (1, -1)]

    def _waves(self, wave: object = None, **_: Any) -> list[Wave]:
        return [self._built(name).facing_coupling() for name in self._classes(self._name(wave))]

    def _scattering(self, wave: object, *, whole: bool = False) -> Wave:
        """The wave with one entry of its S matrix, or for the `whole` of it."""
        name = self._name(wave)
        states = name.states
        if not states:
            raise ValueError(
                f"wave={wave!r} has only states that are odd in the relative time, which do not "
                "scatter; name one such as '1S0'"
            )
        ambiguous = len(states) > 1 and states[0].l == states[1].l and not name.entry
        if ambiguous and not whole:
            raise ValueError(
                f"wave={wave!r} holds both {states[0]} and {states[1]}; name one of them"
            )
        return self._built(name if ambiguous else self._classes(name)[0]).facing_coupling()

    def _diagonal(self, wave: object) -> Wave:
        found = self._scattering(wave)
        if found.entry[0] != found.entry[1]:
            raise ValueError(f"wave={wave!r} is a transition; name one state, or use mixing_angle")
        return found

    def _s_wave(self, wave: object) -> Wave:
        found = self._diagonal(wave)
        if found.l:
            raise ValueError(f"wave={wave!r} is no S wave; use phase_shift for the others")
        return found

    def _table(self) -> dict[str, Any]:
        return {
            "masses": self.masses,
            "partition": self.partition,
            "exchanges": [term._table() for term in self.exchanges],
        }

    def _key(self) -> tuple[Any, ...]:
        return self._own_class(), self.exchanges, self.masses, self._vector_sign, self.partition

    def states(self, wave: str | None = None) -> tuple[str, ...]:
        """The names of the states that mix in a wave, in the order of `s_matrix`.

        Parameters
        ----------
        wave
            With spin, the wave, such as "3S1" or "P3/2".

        Returns
        -------
        A tuple of names.

        Examples
        --------
        >>> pair = Fermions([Exchange(beta=0.5, c=0.1, cutoff=2)])
        >>> pair.states("3S1")
        ('3S1', '3D1')
        """
        return self._scattering(wave, whole=True).with_spin.states

    def inverse_eigenvalues(
        self,
        sqrt_t: ArrayLike,
        count: int = 1,
        *,
        wave: str | None = None,
        sheet: int = 1,
        **options: Unpack[Options],
    ) -> Estimate:
        """1/λᵢ by decreasing real part of λ, along a last axis of length `count`.

        There is a pole where 1/λᵢ equals the system's `c`.

        Parameters
        ----------
        sqrt_t
            The energy √t = iM/2m.
        count
            How many.
        wave
            With spin, the wave, such as "3S1" or "P3/2".
        sheet
            The Riemann sheet.
        options
            `rtol`, and the other common `Options`.

        Returns
        -------
        An `Estimate`, with a last axis of length `count`.

        Examples
        --------
        >>> pair = Fermions([Exchange(beta=0.5, c=0.1, cutoff=2)])
        >>> print(f"{pair.inverse_eigenvalues(0.9j, wave='1S0')[0]:.4f}")
        0.4956
        """
        own, count = self._wave(wave), integer("count", count, 1, MAX_COUNT)
        return solved(
            own, Observable.inverse_eigenvalues, sqrt_t, options, sheet=sheet, count=count
        )

    def eigenvalue_curves(
        self,
        sqrt_t: ArrayLike,
        count: int = 1,
        *,
        wave: str | None = None,
        sheet: int = 1,
        **options: Unpack[Options],
    ) -> Estimate:
        """1/λ along the polygon through the points `sqrt_t`, as in `Model.eigenvalue_curves`.

        Parameters
        ----------
        sqrt_t
            The energy √t = iM/2m.
        count
            How many.
        wave
            With spin, the wave, such as "3S1" or "P3/2".
        sheet
            The Riemann sheet.
        options
            `rtol`, and the other common `Options`.

        Returns
        -------
        An `Estimate`, as [point][curve].

        Examples
        --------
        >>> pair = Fermions([Exchange(beta=0.5, c=0.1, cutoff=2)])
        >>> print(f"{pair.eigenvalue_curves([0.8j, 0.9j], wave='1S0')[1, 0]:.4f}")
        0.4956
        """
        return eigenvalue_curves(self._wave(wave), sqrt_t, count, sheet, settle(options))

    def critical_couplings(
        self, count: int = 1, *, wave: str | None = None, **options: Unpack[Options]
    ) -> Estimate:
        """The values of `c` at which each state becomes bound: 1/λᵢ at threshold.

        They have the sign of the model's `c`, and are positive if it has none.

        Parameters
        ----------
        count
            How many.
        wave
            With spin, the wave, such as "3S1" or "P3/2".
        options
            `rtol`, and the other common `Options`.

        Returns
        -------
        An `Estimate`, with a last axis of length `count`.

        Examples
        --------
        >>> pair = Fermions([Exchange(beta=0.5, c=0.1, cutoff=2)])
        >>> print(f"{pair.critical_couplings(wave='1S0')[0]:.4f}")
        0.1072
        """
        return critical_couplings(self._wave(wave).facing_coupling(), count, False, settle(options))

    def poles(
        self,
        *,
        wave: str | None = None,
        sheet: int | None = None,
        window: ArrayLike | None = None,
        **options: Unpack[Options],
    ) -> Poles:
        """Every pole of a wave in a window, on both sheets or the one given, as in `Model.poles`.

        The residues are those of `partial_wave` with the same `wave`.

        Parameters
        ----------
        wave
            With spin, the wave, such as "3S1" or "P3/2".
        sheet
            The Riemann sheet.
        window
            ((re_min, re_max), (im_min, im_max)) in the plane of √t.
        options
            `rtol`, and the other common `Options`.

        Returns
        -------
        The `Poles`, with what was searched and left out.

        Examples
        --------
        >>> pair = Fermions([Exchange(beta=0.5, c=0.1, cutoff=2)])
        >>> pair.replace(c=0.4).poles(sheet=1, window=((0, 0.01), (0.8, 0.99)))[0].kind
        'bound'
        """
        return find_poles(self._waves(wave), window, sheet, settle(options))

    def partial_wave(
        self,
        sqrt_t: ArrayLike,
        *,
        wave: str | None = None,
        sheet: int = 1,
        part: Literal["full", "born", "rest"] = "full",
        c: ArrayLike | None = None,
        **options: Unpack[Options],
    ) -> Estimate:
        """The on-shell partial wave f of one state, or of a transition such as "3S1-3D1".

        It has the normalisation and the arguments of `Model.partial_wave`. For states that mix,
        f_II = f_I (1 - 2iτ f_I)⁻¹ is an equation of matrices.

        Parameters
        ----------
        sqrt_t
            The energy √t = iM/2m.
        wave
            With spin, the wave, such as "3S1" or "P3/2".
        sheet
            The Riemann sheet.
        part
            "full", "born", or "rest" for all but the Born term.
        c
            The overall coupling, in place of the model's.
        options
            `rtol`, and the other common `Options`.

        Returns
        -------
        An `Estimate`, in the shape of the arguments.

        Examples
        --------
        >>> pair = Fermions([Exchange(beta=0.5, c=0.1, cutoff=2)])
        >>> print(f"{pair.partial_wave(1.05j, wave='1S0'):.3f}")
        82.007-90.729j
        """
        return solved(self._scattering(wave), part_of(part), sqrt_t, options, sheet=sheet, c=c)

    def s_matrix(
        self, k: ArrayLike, *, wave: str | None = None, **options: Unpack[Options]
    ) -> Estimate:
        """S among the `states` of a wave, along two last axes. The tolerance is absolute.

        Parameters
        ----------
        k
            The momentum in the centre-of-mass frame, in units of m.
        wave
            With spin, the wave, such as "3S1" or "P3/2".
        options
            `rtol`, and the other common `Options`.

        Returns
        -------
        An `Estimate`, with two last axes for the states.

        Examples
        --------
        >>> pair = Fermions([Exchange(beta=0.5, c=0.1, cutoff=2)])
        >>> pair.s_matrix(0.2, wave="3S1").shape
        (2, 2)
        """
        return mixing.s_matrix(self._scattering(wave, whole=True), k, settle(options))

    def phase_shift(
        self,
        k: ArrayLike | None = None,
        *,
        mass: ArrayLike | None = None,
        lab_energy: ArrayLike | None = None,
        wave: str | None = None,
        degrees: bool = False,
        **options: Unpack[Options],
    ) -> Estimate:
        """δ of one state in radians, in the bar convention where two states mix.

        It is continuous in k, and complex above the inelastic threshold. δ(0) is π times the
        number of bound states, all of which count towards the first of two that mix.

        Parameters
        ----------
        k
            The momentum in the centre-of-mass frame, in units of m.
        mass
            Instead of `k`, the total mass in the user's units.
        lab_energy
            Instead of `k`, the first particle's kinetic energy with the second at rest, in the
            user's units.
        wave
            With spin, the wave, such as "3S1" or "P3/2".
        degrees
            Whether to give degrees rather than radians.
        options
            `rtol`, and the other common `Options`.

        Returns
        -------
        An `Estimate`, in the shape of the arguments.

        Examples
        --------
        >>> pair = Fermions([Exchange(beta=0.5, c=0.1, cutoff=2)])
        >>> print(f"{pair.phase_shift(0.2, wave='1S0', degrees=True):.3f}")
        57.807
        """
        momenta = self._momenta(k, mass, lab_energy)
        return in_degrees(
            mixing.phase_shift(self._diagonal(wave), momenta, settle(options)), degrees
        )

    def scattering_length(
        self, *, wave: str | None = None, c: ArrayLike | None = None, **options: Unpack[Options]
    ) -> Estimate:
        """a of an S wave in units of 1/m, with k cot δ → -1/a.

        Parameters
        ----------
        wave
            With spin, the wave, such as "3S1" or "P3/2".
        c
            The overall coupling, in place of the model's.
        options
            `rtol`, and the other common `Options`.

        Returns
        -------
        An `Estimate`, in the shape of `c`.

        Examples
        --------
        >>> pair = Fermions([Exchange(beta=0.5, c=0.1, cutoff=2)])
        >>> print(f"{pair.scattering_length(wave='1S0'):.4f}")
        -60.5940
        """
        return scattering.scattering_length(self._s_wave(wave), c, settle(options))

    def effective_range(self, *, wave: str | None = None, **options: Unpack[Options]) -> Estimate:
        """r of k cot δ = -1/a + r k²/2 + ..., for an S wave.

        Parameters
        ----------
        wave
            With spin, the wave, such as "3S1" or "P3/2".
        options
            `rtol`, and the other common `Options`.

        Returns
        -------
        A single `Estimate`.

        Examples
        --------
        >>> pair = Fermions([Exchange(beta=0.5, c=0.1, cutoff=2)])
        >>> print(f"{pair.effective_range(wave='1S0', rtol=1e-5):.3f}")
        5.659
        """
        return scattering.effective_range(self._s_wave(wave), settle(options))

    def bethe_salpeter_amplitude(
        self,
        sqrt_t: complex | Pole,
        *,
        state: int = 0,
        wave: str | None = None,
        sheet: int = 1,
        **options: Unpack[Options],
    ) -> OffShellFunction:
        """The vertex Ψ(X, Z) of a `Pole`, or of eigenvalue number `state` at an energy.

        Its values have a last axis for the Dirac structures, which its `components` name. It has
        the canonical norm, as in `Model.bethe_salpeter_amplitude`.

        Parameters
        ----------
        sqrt_t
            A `Pole` of this model, or an energy.
        state
            The number of the state, from 0.
        wave
            With spin, the wave, such as "3S1" or "P3/2".
        sheet
            The Riemann sheet.
        options
            `rtol`, and the other common `Options`.

        Returns
        -------
        An `OffShellFunction`.

        Examples
        --------
        >>> pair = Fermions([Exchange(beta=0.5, c=0.1, cutoff=2)])
        >>> pair.bethe_salpeter_amplitude(0.9j, wave="1S0", rtol=1e-4)(1, 0.5).shape
        (4,)
        """
        settings, pole = settle(options), sqrt_t
        if isinstance(pole, Pole):
            if state or wave not in (None, pole.wave) or sheet not in (1, pole.sheet):
                raise ValueError("a Pole fixes state, wave and sheet itself; leave them out")
            wave = pole.wave
        name = self._name(wave)
        # The partition is part of the meaning of X and Z, and hides the symmetry.
        if name.symmetry and self.partition not in (None, 0.5):
            wave = self._names.by_parity(name.two_j, name.odd_l)
            if not isinstance(pole, Pole):
                raise ValueError(f"with this partition states have no symmetry; use wave={wave!r}")
        own = self._wave(wave)
        text = self._labels(wave=wave)["wave"]
        if isinstance(pole, Pole):
            return off_shell.amplitude_of(self, [own.facing_coupling()], pole, settings, text)
        return off_shell.eigenfunction(self, own, pole, state, sheet, settings, text)
