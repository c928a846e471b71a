"""The methods that every system has."""

from __future__ import annotations

from abc import abstractmethod
from typing import Any, ClassVar, Unpack, cast

from numpy.typing import ArrayLike

from .._base.arguments import integer
from .._base.estimate import Estimate
from .._equation.evaluate import Observable, checked, evaluate
from .._equation.options import MAX_COUNT, Options, Settings
from .._equation.plane import Place
from .._equation.system import System
from .._equation.wave import Wave
from .._observables import off_shell
from .._observables.curves import eigenvalue_curves
from .._observables.off_shell import OffShellFunction
from .._poles.results import Pole, Poles, Trajectory
from .._poles.search import find_poles
from .._poles.trajectory import trajectory


class Solvable(System):
    """A system with the public methods of its homogeneous equation.

    Scalars name a partial wave by `l`, and particles with spin by `wave`. A meson and three bosons
    have one wave only, and take neither.
    """

    _MAX_COUNT: ClassVar[int] = MAX_COUNT
    _USUAL_COUNT: ClassVar[int] = 3
    """How many eigenvalues a command gives unasked."""

    @abstractmethod
    def _value_of(self, name: str) -> float:
        """That of one of the `_PARAMETERS`, if a pole can be followed in it."""

    def _sheet(self, sheet: Any) -> Any:
        """The argument `sheet`, as its waves take it."""
        return sheet

    def _of_parity(self, time_parity: object, **labels: Any) -> Wave:
        if time_parity is not None:
            raise ValueError(f"a {type(self).__name__} takes no time_parity; leave it out")
        return self._wave(**labels)

    def _inverse(
        self, wave: Wave, sqrt_t: ArrayLike, count: int, sheet: Any, settings: Settings
    ) -> Estimate:
        observable = Observable.inverse_eigenvalues
        found = evaluate(wave, observable, sqrt_t, settings, sheet=sheet, count=count)
        return checked(found, settings.rtol)

    def _search(self, sheet: Any, window: object, settings: Settings, **labels: Any) -> Poles:
        return find_poles(self._waves(**labels), window, sheet, settings)

    def _place_of(self, pole: Pole) -> Place | None:
        """The plane in which a pole starts its trajectory, if the system has several."""
        return None

    def _waves_with_amplitude(self, of_pole: bool, **labels: Any) -> list[Wave]:
        """Those among which a pole's state is sought; or else the one that numbers the states."""
        return self._waves(**labels) if of_pole else [self._wave(**labels)]

    def _offers(self, observable: str) -> bool:
        # Where nothing scatters, `amplitude` is that of a bound state.
        own = observable != "amplitude" or super()._offers("partial_wave")
        return own and super()._offers(observable)

    def _warn_of_doubts(self) -> None:
        """For results whose errors cannot cover all that is doubtful about the system."""

    def inverse_eigenvalues(
        self,
        sqrt_t: ArrayLike,
        count: int = 1,
        *,
        l: int = 0,
        wave: str | None = None,
        sheet: Any = 1,
        time_parity: int | None = None,
        **options: Unpack[Options],
    ) -> Estimate:
        """1/λᵢ of the homogeneous equation. There is a pole where one equals the system's `c`.

        For two scalars and for their coupled channels they come by decreasing |λ|, and for all
        other systems by decreasing Re λ.

        Parameters
        ----------
        sqrt_t
            The energy √t = iM/2m.
        count
            How many.
        l
            The angular momentum of scalars.
        wave
            With spin, the wave, such as "3S1" or "P3/2".
        sheet
            The Riemann sheet.
        time_parity
            For scalars of equal masses, +1 or -1 keeps only the states that are even or odd in the
            relative time. Coupled channels keep the even ones by default.
        options
            `rtol`, and the other common `Options`.

        Returns
        -------
        An `Estimate`, with a last axis of length `count`.

        Examples
        --------
        >>> print(f"{Model(beta=4).inverse_eigenvalues(0.84j, count=2)[1]:.5f}")
        78.88808
        >>> pair = Fermions([Exchange(beta=0.5, cutoff=2)])
        >>> print(f"{pair.inverse_eigenvalues(0.9j, wave='1S0')[0]:.4f}")
        0.4956
        """
        own = self._of_parity(time_parity, **self._labels(l, wave))
        count = own.checked_count("count", integer("count", count, 1, self._MAX_COUNT))
        return self._inverse(own, sqrt_t, count, self._sheet(sheet), self._settle(options))

    def eigenvalue_curves(
        self,
        sqrt_t: ArrayLike,
        count: int = 1,
        *,
        l: int = 0,
        wave: str | None = None,
        sheet: Any = 1,
        **options: Unpack[Options],
    ) -> Estimate:
        """1/λ along the polygon through the points `sqrt_t`, with a column for each curve.

        The curves are the first `count` at the first point. Unlike `inverse_eigenvalues`, which
        sorts at each point, they keep their identity where they cross.

        Parameters
        ----------
        sqrt_t
            A list of energies √t = iM/2m.
        count
            How many.
        l
            The angular momentum of scalars.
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
        >>> print(f"{Model(beta=4).eigenvalue_curves([0, 0.5j], count=2)[1, 1]:.4f}")
        88.5392
        """
        own, settings = self._wave(**self._labels(l, wave)), self._settle(options)
        self._warn_of_doubts()
        return eigenvalue_curves(own, sqrt_t, count, self._sheet(sheet), settings, self._MAX_COUNT)

    def poles(
        self,
        *,
        l: int = 0,
        wave: str | None = None,
        sheet: Any = None,
        window: ArrayLike | None = None,
        **options: Unpack[Options],
    ) -> Poles:
        """Every pole of a wave in a window. No guess is needed, and a pole on the edge counts.

        The default window holds the bound states, the tachyons and most of the elastic region,
        less some slow parts. A window of your own is searched wherever the equation can be solved.
        The result's `searched` and `excluded` say what was left out.

        Parameters
        ----------
        l
            The angular momentum of scalars.
        wave
            With spin, the wave, such as "3S1" or "P3/2".
        sheet
            The one to search. By default these are the physical sheet and those that touch it.
            Coupled channels also take a list of sheets, or "all".
        window
            ((re_min, re_max), (im_min, im_max)) in the upper right quadrant of √t.
        options
            `rtol`, and the other common `Options`.

        Returns
        -------
        The `Poles`, with what was searched and left out.

        Examples
        --------
        >>> [f"{pole.kind} {pole.sqrt_t.imag:.7f}" for pole in Model(beta=4, c=8).poles(sheet=1)]
        ['bound 0.8356218']
        >>> [pole.kind for pole in ThreeBosons(a=5).poles(sheet=1, rtol=1e-4)]
        ['tachyon', 'bound', 'bound']
        """
        return self._search(sheet, window, self._settle(options), **self._labels(l, wave))

    def trajectory(self, pole: Pole, **options: Any) -> Trajectory:
        """One of this system's poles, followed to each of the values of one parameter.

        The state keeps its identity through thresholds and t = 0. Where two poles collide, it is
        the one that leaves into the complex plane, or towards the first sheet. An entry is None,
        with a warning, once the pole has gone onto a cut or out of reach.

        Parameters
        ----------
        pole
            A `Pole` from this system's `poles`.
        options
            The values of one parameter by its name, as in `c=[1, 2]`, and any of the common
            `Options`. The names are those of a scan, such as `beta`, `c_2`, `mass_1_1`, `c_1_2`,
            `quark_mass` or `inverse_a`.

        Returns
        -------
        A `Trajectory`, which is a list with a `Pole` or None for each value.

        Examples
        --------
        >>> model = Model(beta=4, c=3)
        >>> [pole.kind for pole in model.trajectory(model.poles()[0], c=[1, 8, 13])]
        ['virtual', 'bound', 'tachyon']
        """
        if not isinstance(pole, Pole):
            raise TypeError(f"pole must be a Pole from model.poles(), not {type(pole).__name__}")
        known = "c, " * self._HAS_C + self._PARAMETER_NAMES
        given = {name: options.pop(name) for name in options.keys() - Options.__annotations__}
        for name in sorted(given):
            if not (self._PARAMETERS.fullmatch(name) or (name == "c" and self._HAS_C)):
                raise TypeError(f"{name} is no parameter or option; the parameters are {known}")
        names = [name for name, values in given.items() if values is not None]
        if len(names) != 1:
            raise ValueError(f"give the values of one parameter, and of one alone, out of {known}")
        (name,), settings = names, self._settle(cast(Options, options))
        start = self.c if name == "c" else self._value_of(name)
        self._warn_of_doubts()
        return trajectory(self, pole, name, start, given[name], settings, self._place_of(pole))

    def bethe_salpeter_amplitude(
        self,
        sqrt_t: complex | Pole,
        *,
        state: int = 0,
        l: int = 0,
        wave: str | None = None,
        sheet: Any = 1,
        **options: Unpack[Options],
    ) -> OffShellFunction:
        """Ψ(X, Z) of a `Pole` of this system, or of eigenvalue number `state` at an energy.

        It has the canonical norm for the coupling c = 1/λ that puts a pole at this energy: there
        T_l(X, Z; X', Z') → Ψ(X, Z) Ψ(X', Z') / (P² + M²). Where there are several Dirac structures
        or channels, its values have a last axis for them, which its `components` name.

        X and Z belong to the system's partition of the total momentum. For two particles in one
        channel, that is on the second sheet always the one of their energies on shell.

        Parameters
        ----------
        sqrt_t
            A `Pole` of this system, or an energy.
        state
            The number of the state, from 0.
        l
            The angular momentum of scalars.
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
        >>> model = Model(beta=0.5, c=2.2)
        >>> psi = model.bethe_salpeter_amplitude(model.poles(sheet=1)[-1])
        >>> float(psi(0, 0)) * float(psi(9, 0)) < 0  # the excited state has a node
        True
        """
        settings = self._settle(options, amplitude=True)
        self._warn_of_doubts()
        if not isinstance(pole := sqrt_t, Pole):
            (own,) = self._waves_with_amplitude(False, **self._labels(l, wave))
            return off_shell.eigenfunction(self, own, pole, state, self._sheet(sheet), settings)
        others = l not in (0, pole.l) or wave not in (None, pole.wave)
        if state or others or (sheet != 1 and self._sheet(sheet) != pole.sheet):
            raise ValueError("a Pole fixes state, l or wave, and sheet itself; leave them out")
        waves = self._waves_with_amplitude(True, **self._labels_of(pole))
        return off_shell.amplitude_of(self, waves, pole, settings)
