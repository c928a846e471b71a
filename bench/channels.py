"""The cost of N coupled channels over N² times that of one. Usage: python bench/channels.py"""

import timeit

import numpy as np

import secondsheet as ss

CASES = {
    "eigenvalue at 0.8i": ("inverse_eigenvalues", 0.8j),
    "eigenvalue at 0.1+1.2i": ("inverse_eigenvalues", 0.1 + 1.2j),
    "f at 0.1+1.2i": ("partial_wave", 0.1 + 1.2j),
    "f at 1.15i": ("partial_wave", 1.15j),
    "f at 1.5i": ("partial_wave", 1.5j),
}


def coupled(count):
    means = 1 + 0.3 * np.arange(count) / (count - 1)
    c = 0.5 / count + np.diag(np.linspace(2, 1, count))
    return ss.CoupledChannels(np.c_[means, means], [ss.Exchange(beta=2, c=c)])


def cost(model, method, sqrt_t):
    points = sqrt_t + 1e-3j * np.arange(20)
    return min(timeit.repeat(lambda: getattr(model, method)(points, threads=1), number=1, repeat=5))


if __name__ == "__main__":
    for name, case in CASES.items():
        one = cost(ss.Model(beta=2, c=2), *case)
        ratios = (f"{n}: {cost(coupled(n), *case) / (n * n * one):.2f}" for n in (2, 3, 4, 8))
        print(f"{name}, by N:", ", ".join(ratios))
