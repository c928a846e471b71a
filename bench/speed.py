"""Speed against two NumPy baselines at equal achieved error, and how it scales.

Usage: OPENBLAS_NUM_THREADS=1 python bench/speed.py [PLOT.png]
"""

import itertools
import sys
import time
import tracemalloc
from functools import partial

import numpy as np
import numpy_harmonic
import numpy_paper_grid

import secondsheet as ss

POINTS = [
    (4, 0.5j), (4, 0.2 + 1.2j), (4, 1.5j), (4, 1.0005j),
    (0.5, 0.98j), (0.5, 0.05 + 1.05j), (0.5, 1.15j), (0.5, 1.0005j),
    (0.15, 0.999j), (0.15, 0.003 + 1.002j), (0.15, 1.03j),
]  # fmt: skip
SIZES = [24, 30, 36, 48, 60, 72, 96, 120, 156, 204, 264, 348, 456, 600]


def seconds(work, repeats=3):
    best = np.inf
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        best = min(best, time.perf_counter() - start)
    return best


def per_point(observable, sqrt_t, **options):
    """Within an array, on one thread."""
    return seconds(lambda: observable(np.full(10, sqrt_t), threads=1, **options)) / 10


def smallest_harmonic_grid(solve, exact, rtol):
    """The baseline's time on the smallest grid that reaches `rtol`; NaN if none tried does."""
    for size in SIZES:
        for reach in (3, 10):
            if abs(solve(size, 20, reach) / exact - 1) < rtol:
                harmonics = next(
                    n for n in range(2, 21) if abs(solve(size, n, reach) / exact - 1) < rtol
                )
                return seconds(partial(solve, size, harmonics, reach))
    return np.nan


def against_harmonic():
    print("beta  sqrt_t  f_0: ms, ratio to NumPy  eigenvalue: ms, ratio to NumPy  (rtol 1e-8)")
    for beta, sqrt_t in POINTS:
        model, z = ss.Model(beta=beta, c=0.75 * beta), sqrt_t + 1e-100
        line = f"{beta:<5g} {sqrt_t:<14g}"
        for ours, theirs in (
            (model.partial_wave, partial(numpy_harmonic.partial_wave, z, beta, model.c)),
            (model.inverse_eigenvalues, partial(numpy_harmonic.inverse_eigenvalue, z, beta)),
        ):
            baseline = smallest_harmonic_grid(theirs, complex(ours(sqrt_t, rtol=1e-11)), 1e-8)
            own = per_point(ours, sqrt_t)
            line += f" {1e3 * own:6.2f} {baseline / own:6.1f}"
        print(line, flush=True)


def against_paper_grid(plot):
    model, sqrt_t = ss.Model(beta=4, c=3), 0.2 + 1.2j
    exact = complex(model.partial_wave(sqrt_t, rtol=1e-12))
    curves = {"paper's grid, NumPy": [], "harmonic, NumPy": [], "harmonic": [], "direct": []}

    def add(name, solve, time_taken=None):
        curves[name].append((time_taken or seconds(solve, 1), abs(complex(solve()) / exact - 1)))

    for grid in itertools.product((12, 22, 30), (6, 9, 12, 15), (2, 3)):
        add(
            "paper's grid, NumPy",
            partial(numpy_paper_grid.partial_wave, sqrt_t, 4, 3, *grid),
        )
    for size in SIZES[:8]:
        add("harmonic, NumPy", partial(numpy_harmonic.partial_wave, sqrt_t, 4, 3, size, 4, 3))
    for method, rtol in itertools.product(("harmonic", "direct"), 10.0 ** -np.arange(3, 9)):
        options = {"method": method, "rtol": rtol}
        add(
            method,
            partial(model.partial_wave, sqrt_t, **options),
            per_point(model.partial_wave, sqrt_t, **options),
        )

    def fastest(name, error):
        return min((taken for taken, reached in curves[name] if reached < error), default=np.nan)

    for method, error in (("harmonic", 1e-6), ("direct", 1e-5)):
        ratio = fastest("paper's grid, NumPy", error) / fastest(method, error)
        print(f"{method} against the paper's grid at {error:g}: {ratio:.0f}")
    if plot:
        from matplotlib.figure import Figure

        axes = Figure(layout="constrained").add_subplot(
            xlabel="seconds", ylabel="relative error of $f_0$"
        )
        for (name, points), marker in zip(curves.items(), "os^v", strict=True):
            axes.loglog(*np.transpose(points), marker, label=name)
        axes.legend()
        axes.figure.savefig(plot)


def scaling():
    model = ss.Model(beta=4, c=3)
    wave, line = model.partial_wave, np.linspace(0.01, 1, 5000) + 1.2j
    one_thread = seconds(lambda: wave(line, threads=1))
    print(f"2 threads against 1: {one_thread / seconds(lambda: wave(line, threads=2)):.2f}")
    print(f"10 times the energies: {one_thread / seconds(lambda: wave(line[::10], threads=1)):.1f}")
    many = seconds(lambda: wave(0.2 + 1.2j, c=np.linspace(0.03, 3, 100)), 50)
    print(f"100 couplings against 1: {many / seconds(lambda: wave(0.2 + 1.2j), 50):.2f}")
    print(f"one call for one point: {1e3 * seconds(lambda: wave(0.2 + 1.2j), 50):.2f} ms")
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
    against_paper_grid(sys.argv[1] if sys.argv[1:] else None)
