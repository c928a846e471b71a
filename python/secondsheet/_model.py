"""The model, with everything that can be asked of it."""

from ._observables import Observables


class Model(Observables):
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
