"""How honest the reported errors are, against a much finer solve on another contour.

Usage: python tests/sweeps/accuracy_sweep.py [POINTS] [FAMILY ...]
"""

import sys
import warnings
from functools import partial

import channel_sweep
import current_sweep
import meson_sweep
import numpy as np
import structure_sweep
import three_body_sweep
import three_boson_sweep

import secondsheet as ss
from secondsheet import geometry


def random_energy(rng, beta):
    return (
        1j * rng.uniform(np.sqrt(max(0, 1 - 0.8 * beta**2)), 1),
        1j * (1 + beta / 2 * rng.uniform(0, 0.98)),
        1j + 10 ** rng.uniform(-6, -1) * np.exp(1j * rng.uniform(-1.57, 1.57)),
        complex(rng.uniform(0, 2), rng.uniform(0, 2.5)),
        complex(rng.uniform(0, 0.5), rng.uniform(0.5, 1.5)),
    )[rng.integers(5)]


def yukawa(rng, beta, c):
    return {"exchanges": [ss.Exchange(beta=beta, c=c)]}


def cutoff(rng, beta, c):
    mass = beta * np.exp(rng.uniform(0.2, 3))
    return {"exchanges": [ss.Exchange(beta=beta, c=c, cutoff=mass)]}


def gaussian(rng, beta, c):
    width = max(beta, 0.3)
    return {"exchanges": [ss.Gaussian(width=width, c=c / width**2)]}


def function(rng, beta, c):
    """A branch point, a pole times a Gaussian, or a pair of complex poles."""
    b, power, far = beta**2, rng.uniform(1.1, 3), beta**2 * np.exp(rng.uniform(0, 3))
    pole = b * complex(1, rng.uniform(0.2, 1))
    form, singularities = (
        (lambda s: (1 + s / b) ** -power / b, [-b]),
        (lambda s: np.exp(-s / far) / (s + b), [-b]),
        (lambda s: b / ((s + pole) * (s + pole.conjugate())), [-pole]),
    )[rng.integers(3)]
    return {"exchanges": [ss.Kernel(form, c=c, singularities=singularities)]}


def sums(rng, beta, c):
    kinds = (cutoff, gaussian)
    terms = [kind(rng, beta * rng.uniform(1, 2), c * rng.uniform(-1, 1)) for kind in kinds]
    listed = [ss.Exchange(beta=beta, c=c), *(term["exchanges"][0] for term in terms)]
    return {"exchanges": listed, "masses": (1, rng.choice([1, rng.uniform(0.5, 1)]))}


def poles(rng, beta, c):
    """A particle with heavier poles, real or complex, and any kernel in closed form."""
    heavy = (1 + beta / 2 + rng.uniform(0.1, 2)) ** 2
    extra = [[heavy, 2 * heavy], [heavy * (1 + 0.5j), heavy * (1 - 0.5j)]][rng.integers(2)]
    propagator = ss.Propagator([1, *extra], [1, *[rng.uniform(-0.2, 0.4)] * 2])
    return (yukawa, cutoff, gaussian)[rng.integers(3)](rng, beta, c) | {"propagators": propagator}


def crossed(rng, beta, c):
    """A crossed exchange, alone or beside a direct one, between particles that it leaves stable."""
    half = rng.uniform(0, min(0.4 * beta, 0.6))
    listed = [ss.Exchange(beta=beta, c=c, crossed=True), ss.Exchange(beta=1.5 * beta, c=c / 2)]
    return {"exchanges": listed[: rng.integers(1, 3)], "masses": (1 + half, 1 - half)}


def fermions(rng, beta, c):
    """One to three exchanges of any coupling. One model in ten has no form factor."""
    pointlike = rng.random() < 0.1
    exchanges = [
        ss.Exchange(
            beta=mass,
            c=rng.uniform(-0.015, 0.015) if pointlike else 0.2 * c * rng.uniform(0.2, 1),
            cutoff=None if pointlike else mass * np.exp(rng.uniform(0.4, 2)),
            coupling=str(rng.choice(["scalar", "pseudoscalar", "vector"])),
        )
        for mass in beta * np.r_[1, rng.uniform(1, 3, rng.integers(3))]
    ]
    masses = (1, rng.choice([1, rng.uniform(0.5, 1)]))
    return ss.Fermions(exchanges, masses=masses, antiparticle=bool(rng.integers(2)))


def fermion_scalar(rng, beta, c):
    kernel = (yukawa, cutoff, gaussian)[rng.integers(3)](rng, beta, c / 2)["exchanges"]
    return ss.FermionScalar(kernel, masses=(1, rng.choice([1, rng.uniform(0.3, 2)])))


def with_fermions(rng, terms, count):
    masses = (1, rng.choice([1, rng.uniform(0.15, 1)]))
    if count == 2:
        return ss.Fermions(terms, masses=masses, antiparticle=bool(rng.integers(2)))
    return (ss.Model, ss.FermionScalar)[count](exchanges=terms, masses=masses)


def derivatives(rng, beta, c):
    """One or two vectors or pseudovectors, weak enough that few states bind, between any pair."""
    count, terms = int(rng.integers(3)), []
    for mass in min(beta, 6 / (1 + count)) * np.r_[1, rng.uniform(1, 2, rng.integers(2))]:
        vertex = {"coupling": "vector", "longitudinal": rng.random() < 0.3}
        if count and (count == 2 or rng.random() < 0.5):
            vertex["kappa"] = rng.uniform(-1, 4) / max(mass, 1)
        if count == 2 and rng.random() < 0.5:
            vertex = {"coupling": "pseudovector"}
        cutoff = mass * np.exp(rng.uniform(0.4, 1.5))
        own = 0.3 * c * rng.uniform(0.2, 1) / (1 + cutoff)
        terms.append(ss.Exchange(beta=mass, c=own, cutoff=cutoff, **vertex))
    return with_fermions(rng, terms, count)


def separable(rng, beta, c):
    """An exchange, and a contact term or a bare pole in each low wave."""
    count, terms = int(rng.integers(3)), [ss.Exchange(beta=beta, c=0.2 * c, cutoff=3 * beta)]
    places = [{"wave": own} for own in list(WAVES.values())[2 - count][:4]] if count else []
    for place in places or [{"l": 0}, {"l": 2}]:
        size = {"c": rng.uniform(-0.5, 1), "cutoff": rng.uniform(1, 4), **place}
        bare = ss.BarePole(mass=rng.uniform(1.5, 3), **size)
        terms.append(bare if rng.random() < 0.5 else ss.Contact(**size))
    return with_fermions(rng, terms, count)


FAMILIES = {
    family.__name__: family
    for family in (
        yukawa,
        cutoff,
        gaussian,
        function,
        sums,
        poles,
        crossed,
        fermions,
        fermion_scalar,
        derivatives,
        separable,
    )
}
WAVES = {
    ss.Fermions: ["1S0", "3S1", "3P0", "1P1", "3P1", "3D1", "3P2", "1D2", "3F4"],
    ss.FermionScalar: ["S1/2", "P1/2", "P3/2", "D5/2", "G7/2"],
}


def other_contour(model, sqrt_t, on_shell):
    """One that the solver would not choose. On the cut, or if crossed, it is the solver's own."""
    if (sqrt_t.real == 0 and sqrt_t.imag > 1) or model.exchanges[0].crossed:
        return None
    cuts = model.cuts(sqrt_t, on_shell=on_shell)
    tilted = geometry.Path.through([0.7 + 0.05j])
    return tilted if geometry.validate(tilted, cuts) else geometry.find_path(cuts)


def observable(rng, model, sqrt_t):
    """A function of the options, and whether it has particles on shell."""
    sheet, l = int(rng.choice([1, 1, 2])), int(rng.choice([0, 0, 0, 2, 4, 10]))
    wave = {"l": l, "sheet": sheet}
    kind = rng.integers(7)
    if spin := type(model) in WAVES:
        wave = {"wave": str(rng.choice(WAVES[type(model)])), "sheet": sheet}
        kind = 0 if kind == 2 else kind
    if kind < 2:
        return partial(model.partial_wave, sqrt_t, **wave), True
    if kind == 2:
        return partial(model.vertex, sqrt_t, sheet=sheet), True
    if kind < 6:
        count = (1, 1, 3)[kind - 3]
        return partial(model.inverse_eigenvalues, sqrt_t, count, **wave), sheet == 2
    x, z = 10 ** rng.uniform(-3, 4), rng.uniform(-0.9, 0.9)
    name = ("half_off_shell", "off_shell_vertex", "bethe_salpeter_amplitude")[
        2 if spin else rng.integers(3)
    ]
    labels = {"sheet": sheet} if name == "off_shell_vertex" else wave
    function = partial(getattr(model, name), sqrt_t, **labels)
    # A contour for the on-shell cuts need not avoid that of the off-shell momentum.
    return lambda rtol, contour=None: function(rtol=rtol)(x, z), sheet == 2


def compare(family, rng, rtol=None):
    """A result, a much finer one, the first's tolerance, and whether pairs may swap."""
    beta = np.exp(rng.uniform(np.log(0.15), np.log(10)))
    c = (0.3 + beta) * np.exp(rng.uniform(-2, 1.5)) * rng.choice([1, 1, 1, -1])
    drawn, sqrt_t = family(rng, beta, c), random_energy(rng, beta)
    model = ss.Model(**drawn) if isinstance(drawn, dict) else drawn
    rtol = rtol or 10 ** rng.uniform(-10, -3)
    solve, on_shell = observable(rng, model, sqrt_t)
    found = solve(rtol=rtol)
    tight = max(1e-13, 1e-3 * rtol)
    finer = solve(rtol=tight, contour=other_contour(model, sqrt_t, on_shell))
    if np.any(finer.error > found.error):
        # A Gaussian can grow along the other contour until nothing is left of the result.
        finer = solve(rtol=tight)
    paired = sqrt_t.real == 0 and getattr(solve, "func", None) == model.inverse_eigenvalues
    return found, finer, rtol, paired


def corners(rng, rtol=None):
    """Up to twelve eigenvalues of a light or massless exchange, often next to t = 0."""
    beta = rng.choice([0, 10 ** rng.uniform(-5, -1), 10 ** rng.uniform(-1, 0.5)])
    size = rng.choice([0, 10 ** rng.uniform(-4, -1), rng.uniform(0.1, 0.95)])
    sqrt_t = size * rng.choice([1, 1j, 1j, np.exp(1j * rng.uniform(0, 1.57))])
    model = ss.Model(beta=beta, identical=bool(rng.integers(2)))
    count, rtol = int(rng.choice([1, 2, 3, *range(5, 13)])), rtol or 10 ** rng.uniform(-9, -3)
    solve = partial(model.inverse_eigenvalues, sqrt_t, count, l=int(rng.choice([0, 0, 2])))
    return solve(rtol=rtol), solve(rtol=max(1e-12, 1e-3 * rtol)), rtol, sqrt_t.real == 0


COMPARISONS = {name: partial(compare, family) for name, family in FAMILIES.items()}
COMPARISONS |= {
    "corners": corners,
    "channels": channel_sweep.compare,
    "mesons": meson_sweep.compare,
    "currents": current_sweep.compare,
}
COMPARISONS |= {"schwinger": structure_sweep.eigenvalues, "structure": structure_sweep.compare}
COMPARISONS |= {"three_bosons": three_boson_sweep.compare}
COMPARISONS |= {
    "three_scalars": partial(three_body_sweep.compare, three_body_sweep.scalars),
    "three_excited": partial(three_body_sweep.compare, three_body_sweep.excited),
    "baryons": partial(three_body_sweep.compare, three_body_sweep.baryon),
}


def judge(found, finer, rtol, paired):
    """The true error over the reported one and over rtol, the verdict, and the change over rtol."""
    distance = np.abs(found.value - finer.value)
    if paired:
        # At a real energy either one of a conjugate pair may come first.
        distance = np.minimum(distance, np.abs(found.value - np.conj(finer.value)))
    # What the finer solve cannot itself resolve is not held against the other.
    true = np.fmax(distance - finer.error, 0)
    # A value that is zero by a symmetry has no relative error.
    sizes = np.where(np.abs(finer.value) > 3 * finer.error, np.abs(finer.value), np.inf)
    sizes = np.fmax(sizes, 1e-3 * np.nanmax(np.abs(finer.value)))
    return (
        np.max(true / (found.error + 1e-300)),
        np.max(true / sizes) / rtol,
        np.all(found.converged),
        np.max(distance / sizes) / rtol,
    )


def verdicts(points, family, seed, **options):
    """The columns of `judge`, for so many points that are in reach."""
    rng = np.random.default_rng(seed)
    results = []
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ss.AccuracyWarning)
        while len(results) < points:
            try:
                results.append(judge(*COMPARISONS[family](rng, **options)))
            except ss.InaccessibleError:
                continue
    return np.array(results).T


def sweep(points, family="yukawa", seed=0):
    over_error, over_rtol, converged, _ = verdicts(points, family, seed)
    return {
        "points": points,
        "within their error": np.mean(over_error <= 1),
        "converged": np.mean(converged),
        "worst converged miss, in rtol": np.max(over_rtol[converged > 0]),
    }


def medians(points, family):
    """Whatever is far below 1 here was paid for and not wanted."""
    return {
        f"median true error over rtol at {rtol:g}": np.nanmedian(
            verdicts(points, family, 1, rtol=rtol)[-1]
        )
        for rtol in (1e-3, 1e-6)
    }


if __name__ == "__main__":
    count = int(sys.argv[1]) if sys.argv[1:] else 1000
    for name in sys.argv[2:] or COMPARISONS:
        found = sweep(count, name) | medians(max(count // 5, 1), name)
        line = ", ".join(f"{key} {value:.4g}" for key, value in found.items())
        print(f"{name}: {line}", flush=True)
