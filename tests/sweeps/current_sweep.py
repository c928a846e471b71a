"""Random form factors and decays for accuracy_sweep.py. The finer solve has another routing."""

from functools import partial

import meson_sweep

from secondsheet import InaccessibleError, qcd


def problem(rng):
    """A solve, and whether it takes a routing."""
    force = meson_sweep.interaction(rng)
    quark = qcd.Quark(force, 0 if rng.random() < 0.15 else 10 ** rng.uniform(-2.7, 0.3))
    kind = rng.integers(10)
    unequal = kind < 6 and quark.mass < 0.2 and rng.random() < 0.4
    other = qcd.Quark(force, 10 ** rng.uniform(-2.5, -0.7)) if unequal else quark
    scalar = qcd.Meson(quark, other, "0-" if unequal else "0-+")
    vector = qcd.Meson(quark, other, "1-" if unequal else "1--")
    q2 = scalar.threshold**2 * rng.choice([rng.uniform(-0.8, 2.5), 10 ** rng.uniform(-5, 0), 0])
    charges, k_squared = rng.uniform(0, 1, 2), 10 ** rng.uniform(-3, 2)
    if kind == 5 and not isinstance(force, qcd.Gaussian):
        raise InaccessibleError("moments diverge")
    return [
        (partial(scalar.form_factor, q2, charges), True),
        (partial(scalar.form_factor, q2, charges), True),
        (partial(scalar.radius_squared, charges), False),
        (partial(vector.multipole_form_factors, q2 / 2, charges), True),
        (partial(vector.radiative_form_factor, scalar, q2 / 2, (1, 0)), True),
        (partial(scalar.moments, [2, 4, 6]), False),
        (partial(vector.decay_coupling, scalar, scalar), True),
        (partial(scalar.transition_form_factor, q2, rng.choice([0, q2, rng.random()])), True),
        (partial(quark.polarisation, q2), False),
        (lambda rtol: quark.photon_vertex(q2, rtol=rtol).transverse(k_squared, 0.6), False),
    ][kind]


def compare(rng, rtol=None):
    solve, is_routed = problem(rng)
    rtol = rtol or 10 ** rng.uniform(-5, -2)
    detour = {"routing": rng.uniform(-0.1, 0.1, 2) + 0.01j * rng.uniform(-1, 1, 2)}
    return solve(rtol=rtol), solve(rtol=0.01 * rtol, **detour if is_routed else {}), rtol, False
