"""What a scan costs on threads and on Dask workers, against one plain call with the same points."""

import time

import distributed
import numpy as np

import secondsheet as ss

CORES = 2
MODEL = ss.Model(beta=4, c=3)


def best(call):
    """The shortest of three runs, in seconds."""
    times = []
    for _ in range(3):
        start = time.perf_counter()
        call()
        times.append(time.perf_counter() - start)
    return min(times)


def compare(name, client, betas, energies):
    models = [MODEL.replace(beta=beta) for beta in betas]
    plain = best(lambda: [model.partial_wave(energies, threads=CORES) for model in models])
    threads = best(lambda: ss.scan(MODEL, beta=betas, sqrt_t=energies, threads=CORES))
    workers = best(lambda: ss.scan(MODEL, beta=betas, sqrt_t=energies, client=client))
    print(
        f"{name}: plain calls {plain:.2f} s, threads/plain {threads / plain:.2f}, "
        f"workers/threads {workers / threads:.2f}"
    )


def main():
    with (
        distributed.LocalCluster(
            n_workers=CORES,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address=None,
            scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
        ) as cluster,
        distributed.Client(cluster) as client,
    ):
        compare("30,000 energies", client, [4], np.linspace(0.1j, 1.9j, 30_000))
        compare("2,000 models", client, np.linspace(3, 4, 2000), np.linspace(1.1j, 1.9j, 4))


if __name__ == "__main__":
    main()
