"""Random quarks and mesons for accuracy_sweep.py. The finer solve has another partition."""

from secondsheet import InaccessibleError, qcd


def interaction(rng):
    kind = rng.integers(4)
    if kind < 2:
        width = rng.uniform(0.35, 0.7)
        return qcd.Gaussian(width=width, strength=rng.uniform(1.6, 2.8) / width**3)
    if kind == 2:
        return qcd.MarisTandy(
            width=rng.uniform(0.3, 0.55),
            scale=rng.uniform(0.68, 0.8),
            z2_squared=rng.random() < 0.3,
        )
    return qcd.QinChang(width=rng.uniform(0.4, 0.65), scale=rng.uniform(0.75, 0.9))


def quark(rng, force):
    if rng.random() < 0.2:
        mass = complex(rng.uniform(0.5, 1.2), rng.uniform(0.1, 0.4))
        residue = complex(0.3, rng.uniform(-0.2, 0.5))
        poles, vector = [mass**2, mass.conjugate() ** 2], [residue, residue.conjugate()]
        return qcd.PoleQuark(force, [*poles, rng.uniform(2, 6)], [*vector, 0.4])
    return qcd.Quark(force, 0 if rng.random() < 0.1 else 10 ** rng.uniform(-2.7, 0.62))


def problem(rng):
    """A solve as a function of rtol, another way to its values, and whether pairs may swap."""
    force = interaction(rng)
    first = quark(rng, force)
    kind = rng.integers(8)
    if kind == 0:
        p = rng.uniform(0, 2) + 1j * rng.uniform(0, 1) * first._core.reach()
        points = [0, 10 ** rng.uniform(-2, 4), p * p]
        return [lambda rtol: first.A(points, rtol=rtol)] * 2 + [False]
    if kind == 1:
        return [lambda rtol: first.poles(rtol=rtol)] * 2 + [False]
    second = quark(rng, force) if rng.random() < 0.3 else first
    name = f"{rng.integers(3)}{rng.choice(['+', '-', '-'])}"
    meson = qcd.Meson(first, second, name)
    gap = rng.uniform(0.05, 0.6) * rng.choice([1, 1, 1, -0.3]) if kind > 4 else 0.2
    if gap < 0 and not isinstance(force, qcd.Gaussian):
        raise InaccessibleError("continued values have a sweep of their own")
    mass = max(meson.threshold - gap, 0) - 1j * rng.choice([0, 0, rng.uniform(0, 0.3)])
    shift = 0.1 * abs(gap) / meson.threshold * (gap > 0 or isinstance(force, qcd.Gaussian))
    other = meson.replace(partition=meson.partition + shift * rng.uniform(-1, 1))
    if kind > 4:
        count = int(rng.choice([1, 1, 3]))
        solves = [lambda rtol, m=m: m.eigenvalues(mass, count, rtol=rtol) for m in (meson, other)]
        return *solves, not mass.imag and (gap > 0 or first != second)
    method = str(rng.choice(["mass", "decay_constant"]))
    return [lambda rtol, m=m: getattr(m, method)(rtol=rtol) for m in (meson, other)] + [False]


def compare(rng, rtol=None):
    solve, other, paired = problem(rng)
    rtol = rtol or 10 ** rng.uniform(-7, -3)
    return solve(rtol), other(3e-3 * rtol), rtol, paired
