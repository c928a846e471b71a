"""The model, with everything that can be asked of it."""

from typing import Unpack

from numpy.typing import ArrayLike

from ._arguments import complex_array, integer, one_of, real_array
from ._eigenvalue_curves import eigenvalue_curves
from ._errors import warn_accuracy
from ._estimate import Estimate
from ._evaluate import checked, couplings
from ._options import MAX_COUNT, MAX_SQRT_T, Options, angular_momentum, settle
from ._poles.determinant import Determinant
from ._poles.identity import identify
from ._poles.results import Pole, Poles
from ._poles.search import find_poles
from ._poles.trajectory import follow
from ._scattering import Scattering


class Model(Scattering):
    """Two scalar particles that interact by exchanging scalars, in the ladder approximation.

    `Model(beta=4, c=3)` is the paper's model. The unit m is the mean of the two masses, so the
    threshold is at `sqrt_t = 1j`. A model is immutable, hashable and picklable.

    Parameters
    ----------
    beta
        The exchanged mass over m.
    c
        The coupling g²/(4πm)². It may be left out where it plays no part.
    exchanges
        Instead of `beta` and `c`, a list of `Exchange`.
    masses
        The two masses, in any units. They are 1 and 1 by default.
    propagators
        A `Propagator` for both particles, or a pair. Their lightest real poles are the masses;
        where there is none, `masses` sets the unit.
    identical
        Whether the kernel is symmetrised, which leaves even l and the states even in relative
        time. By default it is, if the two particles are alike.
    partition
        The first particle's share of the total momentum, from 0 to 1. By default it follows the
        masses. With particles on shell, their energies fix it instead.
    """

    __module__ = "secondsheet"

    def poles(
        self,
        *,
        l: int = 0,
        sheet: int | None = None,
        window: ArrayLike | None = None,
        **options: Unpack[Options],
    ) -> Poles:
        """Every pole of f_l in a window, on both sheets or the one given. No guess is needed.

        `window` is ((re_min, re_max), (im_min, im_max)) in the upper right quadrant of √t. By
        default it has Re √t up to 1 and Im √t through nine tenths of the elastic region, but at
        most to 2, and the tachyons on the whole real axis are added. A pole on the edge counts.
        The default search leaves out some slow parts; a window of your own is searched wherever a
        contour reaches. The result's `searched` and `excluded` say what was left out.

        Examples
        --------
        >>> [f"{pole.kind} {pole.sqrt_t.imag:.7f}" for pole in Model(beta=4, c=8).poles(sheet=1)]
        ['bound 0.8356218']
        """
        sheets = (1, 2) if sheet is None else (one_of("sheet", sheet, (1, 2)),)
        l, settings = angular_momentum(l, self.identical), settle(options)
        determinants = [Determinant(self, l, parity, settings) for parity in self._time_parities]
        if sheets == (2,) and not determinants[0].plane.two_sheets:
            raise ValueError(
                "a model with beta = 0, or whose lightest propagator pole is complex, has no "
                "second sheet to search; use sheet=1"
            )
        return find_poles(determinants, window, sheets)

    def trajectory(
        self,
        pole: Pole,
        *,
        c: ArrayLike | None = None,
        beta: ArrayLike | None = None,
        **options: Unpack[Options],
    ) -> list[Pole | None]:
        """One of this model's poles, followed to each of the values of `c` or of `beta`.

        The state keeps its identity through threshold and t = 0. Where two poles collide, it is
        the one that leaves into the complex plane, or towards the first sheet. An entry is None,
        with a warning, once the pole has gone onto a cut or out of reach.
        """
        if not isinstance(pole, Pole):
            raise TypeError(f"pole must be a Pole from model.poles(), not {type(pole).__name__}")
        if (c is None) == (beta is None):
            raise ValueError("give the values of either c or beta, and not both")
        name, start = ("beta", self.beta) if c is None else ("c", float(couplings(self, None)))
        values = real_array(name, beta if c is None else c).ravel().tolist()
        settings = settle(options)
        parity = self._time_parities[0]
        if len(self._time_parities) > 1:
            parity = pole.time_parity or identify(self._balanced(), pole, settings)[0]

        def family(value: float) -> Determinant:
            return Determinant(self.replace(**{name: value}), pole.l, parity, settings)

        for value in values:
            family(value)
        poles = follow(family, start, pole, values)
        if not all(found and found.converged for found in poles):
            warn_accuracy(f"at some values of {name} the pole was lost, or missed rtol")
        return poles

    def eigenvalue_curves(
        self,
        sqrt_t: ArrayLike,
        count: int = 1,
        *,
        l: int = 0,
        sheet: int = 1,
        **options: Unpack[Options],
    ) -> Estimate:
        """1/λ along the polygon through the points `sqrt_t`, with a column for each curve.

        The curves are the first `count` at the first point. Unlike `inverse_eigenvalues`, which
        sorts at each point, they keep their identity where their moduli cross.
        """
        line = complex_array("sqrt_t", sqrt_t, MAX_SQRT_T)
        if line.ndim != 1:
            raise ValueError(f"sqrt_t must be a list of points, not of shape {line.shape}")
        settings = settle(options)
        count = integer("count", count, 1, MAX_COUNT - 2)
        return checked(eigenvalue_curves(self, line, count, l, sheet, settings), settings.rtol)
