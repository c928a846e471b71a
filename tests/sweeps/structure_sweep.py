"""Random bound states, for tests/sweeps/accuracy_sweep.py."""

import secondsheet as ss


def random_model(rng):
    """One to three plain exchanges, of which the lightest attracts and may be massless."""
    beta = rng.choice([0, 1, 1, 1]) * 10 ** rng.uniform(-1.3, 0.7)
    exchanges = [ss.Exchange(beta=beta, c=1)]
    for _ in range(rng.choice([0, 0, 1, 2])):
        exchanges.append(ss.Exchange(beta=beta + rng.uniform(0.2, 3), c=rng.uniform(-0.4, 1)))
    half = rng.choice([0, rng.uniform(0, 0.6)])
    return ss.Model(exchanges=exchanges, masses=(1 + half, 1 - half))


def eigenvalues(rng, rtol=1e-8):
    """The harmonic solver against the one in Schwinger parameters."""
    model, mass = random_model(rng), 2 - 10 ** rng.uniform(-2.5, 0.3)
    other = model.bound_state(mass=mass).coupling(rtol=1e-10)
    return model.inverse_eigenvalues(0.5j * mass, rtol=rtol)[0], other, rtol, False


def compare(rng, rtol=None):
    state = random_model(rng).bound_state(mass=2 - 10 ** rng.uniform(-1.7, 0.3))
    x, k, rtol = rng.uniform(), 10 ** rng.uniform(-2, 1.3), rtol or 10 ** rng.uniform(-6.5, -3)
    q2 = rng.choice([state.threshold() * rng.uniform(0, 0.98), 10 ** rng.uniform(-1, 3)])
    function, *arguments = (
        (state.form_factor, q2),
        (state.radius_squared,),
        (state.valence_probability,),
        (state.light_front, x, k),
        (state.distribution_amplitude, x),
        (state.transverse_distribution, k),
    )[rng.integers(6)]
    return function(*arguments, rtol=rtol), function(*arguments, rtol=1e-2 * rtol), rtol, False
