"""Workers that already fill the cores take one thread each, unless a test asks for more."""

import os

if "PYTEST_XDIST_WORKER" in os.environ:
    for name in "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS":
        os.environ.setdefault(name, "1")
