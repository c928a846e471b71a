"""What each kind of kernel costs against the built-in exchange, on one thread at rtol = 1e-8.

Usage: python bench/kernels.py
"""

import time

import numpy as np

import secondsheet as ss

BETA = 1.0
KERNELS = {
    "Exchange": lambda: ss.Exchange(beta=BETA, c=1),
    "Exchange(cutoff=3)": lambda: ss.Exchange(beta=BETA, c=1, cutoff=3),
    "Gaussian": lambda: ss.Gaussian(width=BETA, c=1),
    "the exchange as a function": lambda: ss.Kernel(
        lambda l2: 1 / (l2 + BETA**2), c=1, singularities=[-(BETA**2)]
    ),
    "the same, pole not declared": lambda: ss.Kernel(lambda l2: 1 / (l2 + BETA**2), c=1),
    "an exchange times a Gaussian": lambda: ss.Kernel(
        lambda l2: np.exp(-l2 / 9) / (l2 + BETA**2), c=1, singularities=[-(BETA**2)]
    ),
}
TASKS = {
    "one eigenvalue at 0.9i": lambda model: model.inverse_eigenvalues(0.9j, threads=1),
    "200 below threshold": lambda model: model.inverse_eigenvalues(
        1j * np.linspace(0, 0.99, 200), threads=1
    ),
    "f0 at 10 elastic energies": lambda model: model.partial_wave(
        1j * np.linspace(1.01, 1.35, 10), threads=1
    ),
}


def seconds(task, kernel):
    """Each run has a new model, which has filled no kernel yet."""
    times = []
    for _ in range(5):
        model = ss.Model(exchanges=[kernel])
        start = time.process_time()
        task(model)
        times.append(time.process_time() - start)
    return min(times)


def main():
    print(f"{'':30}{'set-up, ms':>12}", *(f"{name:>26}" for name in TASKS))
    units = [seconds(task, KERNELS["Exchange"]()) for task in TASKS.values()]
    for name, make in KERNELS.items():
        start = time.process_time()
        kernel = make()
        set_up = 1e3 * (time.process_time() - start)
        ratios = [
            seconds(task, kernel) / unit for task, unit in zip(TASKS.values(), units, strict=True)
        ]
        print(f"{name:30}{set_up:12.1f}", *(f"{ratio:26.1f}" for ratio in ratios))


if __name__ == "__main__":
    main()
