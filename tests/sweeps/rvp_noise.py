"""What noise does to the poles of 12.5/(z - 5) + 12.5/(z + 5), and what the symmetry costs."""

import time
import warnings

import numpy as np

import secondsheet as ss

DRAWS = 100


def samples(count, noise, seed):
    z = 1j * np.pi * (2 * np.arange(count) + 1) / 2
    errors = np.random.default_rng(seed).normal(scale=noise, size=(count, 2)) @ [1, 1j]
    return z, 12.5 / (z - 5) + 12.5 / (z + 5) + errors


def accuracy():
    print("| Options | Poles listed (median) | Exactly two | Warned | Error of ±5 (median) |")
    print("|---|---|---|---|---|")
    for options in ({"rtol": 1e-3}, {"noise": 1e-3}, {"noise": 1e-3, "symmetric": True}):
        counts, errors, warned = [], [], 0
        for seed in range(DRAWS):
            with warnings.catch_warnings(record=True) as caught:
                warnings.simplefilter("always")
                poles = ss.Schlessinger(*samples(200, 1e-3, seed), **options).poles()
            counts.append(len(poles))
            errors.append(np.abs(np.sort(poles[:2]) - [-5, 5]).max())
            warned += bool(caught)
        name = ", ".join(f"{key}={value}" for key, value in options.items())
        cells = f"{np.median(counts):.0f} | {counts.count(2)} | {warned} | {np.median(errors):.1g}"
        print(f"| `{name}` | {cells} |")


def seconds(z, f, symmetric):
    start = time.process_time()
    ss.Schlessinger(z, f, symmetric=symmetric).poles()
    return time.process_time() - start


def cost_of_symmetry():
    warnings.simplefilter("ignore")
    for noise in (1e-11, 1e-8, 1e-6, 1e-3):
        z, f = samples(1024, noise, 0)
        ratio = seconds(z, f, True) / seconds(z, f, False)
        print(f"1,024 samples with noise {noise:g}: symmetric takes {ratio:.1f} times as long")


if __name__ == "__main__":
    accuracy()
    cost_of_symmetry()
