"""Speed against two NumPy baselines at equal achieved error, and how it scales.

Usage: OPENBLAS_NUM_THREADS=1 python bench/speed.py [PLOT.png]
"""

import itertools
import sys
import time
import tracemalloc
from functools import cache, partial

import shared_with_tests  # noqa: F401

# isort: split
import numpy as np
import numpy_harmonic
import numpy_paper_grid

import secondsheet as ss

POINTS = [
    (4, 0.5j), (4, 0.2 + 1.2j), (4, 1.5j), (4, 1.0005j),
    (0.5, 0.98j), (0.5, 0.05 + 1.05j), (0.5, 1.15j), (0.5, 1.0005j),
    (0.15, 0.999j), (0.15, 0.003 + 1.002j), (0.15, 1.03j), (0.15, 1.0005j),
]  # fmt: skip
# The paper's grid cannot be put on the axis above threshold.
PAPER_POINTS = [(beta, z) for beta, z in POINTS if z.real > 0 or z.imag < 1]
SIZES = [24, 30, 36, 42, 48, 60, 72, 84, 96, 120, 156, 204, 264, 348, 456]
MAX_HARMONICS = 20
MAX_UNKNOWNS = 2500
BATCH = 40


def seconds(work, repeats=3):
    best = np.inf
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        best = min(best, time.perf_counter() - start)
    return best


def side_by_side(works, rounds=12):
    """The best time of each, taken in turns so that a change in the machine's load hits all."""
    return np.min([[seconds(work, 2) for work in works] for _ in range(rounds)], axis=0)


def error_of(value, exact):
    return np.max(np.abs(np.asarray(value) / exact - 1))


def batched(observable, sqrt_t, size=BATCH, **options):
    """Points of an array share nothing but the call, on one thread."""
    return partial(observable, np.full(size, sqrt_t), threads=1, **options)


def loosest_rtols(observable, sqrt_t, exact, error, count, **options):
    """The first `count` tolerances, in half decades, whose result is within `error`."""
    achieving = (
        rtol
        for rtol in 10.0 ** -np.arange(2, 12, 0.5)
        if error_of(observable(sqrt_t, rtol=rtol, **options).value, exact) < error
    )
    return list(itertools.islice(achieving, count))


def smallest_harmonic_grid(solve, exact, error):
    """The baseline on the smallest grid and the best path that reach `error`."""
    for size, reach, lift in itertools.product(SIZES, (3, 10), (0, 1)):
        if error_of(solve(size, MAX_HARMONICS, reach, lift), exact) < error:
            for harmonics in range(2, MAX_HARMONICS + 1):
                if error_of(solve(size, harmonics, reach, lift), exact) < error:
                    return partial(solve, size, harmonics, reach, lift)
    raise RuntimeError(f"no grid of up to {SIZES[-1]} nodes reaches {error}")


def against_harmonic():
    print("For f_0, one eigenvalue and three: ms at rtol=1e-8, and times faster than NumPy")
    print("at rtol=1e-8 and at an achieved error of 1e-8")
    for beta, sqrt_t in POINTS:
        model, z = ss.Model(beta=beta, c=0.75 * beta), sqrt_t + 1e-100
        cases = [(model.partial_wave, partial(numpy_harmonic.partial_wave, z, beta, model.c))]
        cases += [
            (
                partial(model.inverse_eigenvalues, count=count),
                partial(numpy_harmonic.inverse_eigenvalues, z, beta, count),
            )
            for count in (1, 3)
        ]
        line = f"{beta:<5g} {sqrt_t:<14g}"
        for ours, theirs in cases:
            exact = ours(sqrt_t, rtol=1e-12).value
            rtols = [1e-8, *loosest_rtols(ours, sqrt_t, exact, 1e-8, 4)]
            works = [batched(ours, sqrt_t, rtol=rtol) for rtol in rtols]
            baseline, *own = side_by_side([smallest_harmonic_grid(theirs, exact, 1e-8), *works])
            asked, achieved = own[0] / BATCH, min(own) / BATCH
            line += f" | {1e3 * asked:5.3f} {baseline / asked:5.1f} {baseline / achieved:5.1f}"
        print(line, flush=True)


def paper_grids(sqrt_t, beta, exact):
    """(seconds, error) of ever finer grids, each refined in the direction that helps most."""

    @cache
    def trial(grid):
        start = time.perf_counter()
        value = numpy_paper_grid.partial_wave(sqrt_t, beta, 0.75 * beta, *grid)
        return time.perf_counter() - start, error_of(value, exact)

    nodes_per_order = len(numpy_paper_grid.path(sqrt_t, beta).quadrature(1, scale=1)[0])
    grid = (8, 2, 1)
    while True:
        yield trial(grid)
        finer = [(*grid[:i], grid[i] + 1 + grid[i] // 5, *grid[i + 1 :]) for i in range(3)]
        finer = [sizes for sizes in finer if nodes_per_order * np.prod(sizes) <= MAX_UNKNOWNS]
        if not finer or trial(grid)[1] < 1e-6:
            return
        grid = min(finer, key=lambda sizes: trial(sizes)[1])


def against_paper_grid():
    """Prints the gains, and gives the grids that were tried at each point."""
    print("Times faster than the paper's grid: harmonic at 1e-6, direct at 1e-5, its best error")
    tried = {}
    for beta, sqrt_t in PAPER_POINTS:
        wave = ss.Model(beta=beta, c=0.75 * beta).partial_wave
        exact = wave(sqrt_t, rtol=1e-12).value
        grids = tried[beta, sqrt_t] = list(paper_grids(sqrt_t + 1e-100, beta, exact))
        line = f"{beta:<5g} {sqrt_t:<14g}"
        for method, error, size in (("harmonic", 1e-6, BATCH), ("direct", 1e-5, 1)):
            (rtol,) = loosest_rtols(wave, sqrt_t, exact, error, 1, method=method)
            own = seconds(batched(wave, sqrt_t, size, method=method, rtol=rtol), 10) / size
            reached = [taken for taken, missed in grids if missed < error]
            line += f" {'' if reached else '>'}{min(reached or [grids[-1][0]]) / own:.0f}"
        print(line, f"{min(missed for _, missed in grids):.0e}", flush=True)
    return tried


def plot(tried, path):
    from matplotlib.figure import Figure

    figure = Figure((10, 3.6), layout="constrained")
    points = [(beta, z) for beta, z in PAPER_POINTS if z.real > 0]
    for axes, (beta, sqrt_t) in zip(figure.subplots(1, 3, sharey=True), points, strict=True):
        wave = ss.Model(beta=beta, c=0.75 * beta).partial_wave
        exact = wave(sqrt_t, rtol=1e-13).value
        numpy_wave = partial(numpy_harmonic.partial_wave, sqrt_t, beta, 0.75 * beta)
        curves = {"paper's grid, NumPy": tried[beta, sqrt_t], "harmonic, NumPy": []}
        for size in SIZES[:11]:
            solves = [partial(numpy_wave, size, n, 3, 0) for n in range(2, 15)]
            errors = np.array([error_of(solve(), exact) for solve in solves])
            fewest = np.argmax(errors < 2 * errors[-1])
            curves["harmonic, NumPy"].append((seconds(solves[fewest], 10), errors[fewest]))
        for method, last, size in (("direct", 6, 1), ("harmonic", 9, BATCH)):
            solves = [
                batched(wave, sqrt_t, size, method=method, rtol=10.0**-n) for n in range(2, last)
            ]
            curves[method] = [(seconds(s) / size, error_of(s().value, exact)) for s in solves]
        for (name, curve), marker in zip(curves.items(), "os^v", strict=True):
            axes.loglog(*np.transpose(curve), marker, label=name)
        axes.set(
            xlabel="seconds", title=rf"$\beta={beta}$, $\sqrt{{t}}={sqrt_t.real}+{sqrt_t.imag}i$"
        )
    figure.axes[0].set_ylabel("relative error of $f_0$")
    figure.legend(*figure.axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=4)
    figure.savefig(path)


def scaling():
    model = ss.Model(beta=4, c=3)
    wave, line = model.partial_wave, np.linspace(0.01, 1, 5000) + 1.2j
    one, two, tenth = side_by_side(
        [
            partial(wave, z, threads=threads)
            for z, threads in ((line, 1), (line, 2), (line[::10], 1))
        ],
        4,
    )
    print(f"2 threads against 1: {one / two:.2f}")
    print(f"10 times the energies: {one / tenth:.1f}")
    single, many = side_by_side(
        [partial(wave, 0.2 + 1.2j, c=c) for c in (None, np.linspace(0.03, 3, 100))], 100
    )
    print(f"one call for one point: {1e3 * single:.2f} ms")
    print(f"100 couplings against 1: {many / single:.2f}")
    tracemalloc.start()
    wave(line)
    print(f"array memory: {tracemalloc.get_traced_memory()[1] / line.size:.0f} bytes a point")
    tracemalloc.stop()
    plane = np.linspace(0.005, 1, 200) + 1j * np.linspace(0.01, 2, 200)[:, None]
    both = seconds(lambda: [wave(plane, sheet=sheet, rtol=1e-6, threads=2) for sheet in (1, 2)], 1)
    print(f"200 x 200 map of both sheets: {both:.1f} s")


if __name__ == "__main__":
    scaling()
    against_harmonic()
    grids_tried = against_paper_grid()
    if sys.argv[1:]:
        plot(grids_tried, sys.argv[1])
