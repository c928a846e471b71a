"""Arguments, results and errors, as a user meets them."""

import multiprocessing
import os
import pickle
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import secondsheet as ss

MODEL = ss.Model(beta=4, c=3)
POINTS = np.linspace(0.1, 1, 12) + 1.2j


def python(code, **environment):
    command = [sys.executable, "-c", f"import secondsheet as ss, sys\n{code}"]
    return subprocess.run(
        command,
        env=os.environ | environment,
        capture_output=True,
        text=True,
        timeout=60,
        check=True,
    ).stdout


@pytest.mark.parametrize(
    ("call", "word"),
    [
        (lambda: MODEL.vertex(np.nan), "sqrt_t"),
        (lambda: MODEL.vertex([1, np.inf]), "sqrt_t"),
        (lambda: MODEL.vertex("1j"), "sqrt_t"),
        (lambda: MODEL.vertex([[1], [1, 2]]), "sqrt_t"),
        (lambda: MODEL.vertex(101j), "sqrt_t"),
        (lambda: MODEL.vertex(np.broadcast_to(1j, (10**6, 10**6))), "sqrt_t"),
        (lambda: MODEL.vertex(np.zeros((10**4, 1)), c=np.zeros(10**4)), "split"),
        (lambda: MODEL.vertex(0, l=2), "l = 0"),
        (lambda: MODEL.partial_wave(0, l=1), "even"),
        (lambda: MODEL.partial_wave(0, l=-2), "l must"),
        (lambda: MODEL.partial_wave(0, l=66), "l must"),
        (lambda: MODEL.partial_wave(0, sheet=3), "sheet"),
        (lambda: MODEL.partial_wave(0, rtol=1e-17), "rtol"),
        (lambda: MODEL.partial_wave(0, method="fast"), "method"),
        (lambda: MODEL.partial_wave(0, threads=0), "threads"),
        (lambda: MODEL.partial_wave(0, tol=1e-3), "tol"),
        (lambda: MODEL.partial_wave(0, radial_nodes=10**5), "radial_nodes"),
        (lambda: MODEL.amplitude(0, cos_theta=1.1), "cos_theta"),
        (lambda: MODEL.inverse_eigenvalues(0, count=10**9), "count"),
        (lambda: MODEL.phase_shift(-1), "k must"),
        (lambda: MODEL.poles(window=(1, 0, 0, 1)), "window"),
        (lambda: ss.Model(beta=4).partial_wave(0), "coupling c"),
        (lambda: ss.Model(beta=4).poles(), "coupling c"),
        (lambda: ss.Model(beta=-1), "beta"),
        (lambda: ss.Model(beta=1e4), "beta"),
        (lambda: ss.Model(beta=0, c=1).partial_wave(0.5j), "infrared"),
        (lambda: ss.Model(beta=1, masses=(1, 2), identical=True), "identical"),
        (lambda: ss.Propagator([1 + 1j]), "conjugate"),
    ],
)
def test_bad_input_is_named(call, word):
    with pytest.raises((ValueError, TypeError), match=word):
        call()


def test_kinds_of_array():
    grid = np.arange(12).reshape(3, 4) / 8
    expected = MODEL.vertex(grid).value
    frozen = grid.copy()
    frozen.flags.writeable = False
    for same in (grid.tolist(), grid.astype(np.float32), np.asfortranarray(grid), frozen):
        np.testing.assert_array_equal(MODEL.vertex(same), expected)
    np.testing.assert_array_equal(MODEL.vertex(grid[::-1, ::2]), expected[::-1, ::2])
    for one in (1, np.int8(1), np.array(1.0), 1 + 0j):
        assert complex(MODEL.vertex(one)) == expected[2, 0]
    assert MODEL.vertex([]).shape == MODEL.phase_shift([]).shape == (0,)
    assert MODEL.inverse_eigenvalues(np.empty((0, 2)), 3).error.shape == (0, 2, 3)


@pytest.mark.parametrize("seed", range(5))
def test_broadcasting_matches_single_points(seed):
    rng = np.random.default_rng(seed)
    z, cosine, c = (rng.uniform(0.1, 0.9, rng.integers(1, 3, rng.integers(0, 4))) for _ in range(3))
    found = MODEL.amplitude(z, cosine, c=c, rtol=1e-6)
    for value, (one_z, one_cosine, one_c) in zip(
        np.ravel(found.value), np.broadcast(z, cosine, c), strict=True
    ):
        assert value == pytest.approx(
            MODEL.replace(c=one_c).amplitude(one_z, one_cosine).value, rel=1e-6
        )


def test_inaccessible_points_can_be_nan():
    found = ss.Model(beta=0.3, c=1).vertex([1j, 1.5 + 1.5j], on_error="nan")
    assert found.converged.tolist() == [True, False]
    assert np.isnan(found.value[1])
    assert "pinch" in found.reason[1]


def test_missed_tolerance_warns_once_with_an_honest_error():
    with pytest.warns(ss.AccuracyWarning) as caught:
        found = MODEL.partial_wave(POINTS, radial_nodes=24, angular_nodes=2)
    assert [warning.filename for warning in caught] == [__file__]
    assert not found.converged.any()
    assert np.all(np.abs(found.value - MODEL.partial_wave(POINTS).value) < found.error)


def test_exactly_on_singular_points():
    critical = float(MODEL.critical_couplings(rtol=1e-12))
    with pytest.warns(ss.AccuracyWarning):
        assert not MODEL.partial_wave(1j, c=critical).converged
    with pytest.raises(ss.InaccessibleError, match="branch point"):
        ss.Model(beta=2, c=1).partial_wave(0)
    assert complex(MODEL.partial_wave(1j, l=2)) == complex(MODEL.partial_wave(0, sheet=2)) == 0
    assert complex(MODEL.partial_wave(1.2j, c=0)) == 0


def test_estimate_prints_the_digits_that_its_error_supports():
    assert str(ss.Estimate(1.23456789 - 2j, 3e-4)) == "1.23457-2.00000i ± 3.0e-04"
    assert str(ss.Estimate(1.23456789e-9, 3e-13, False)) == "1.23457e-09 ± 3.0e-13 (not converged)"
    with pytest.raises(TypeError, match="not real"):
        float(MODEL.vertex(1.5j))


def test_estimate_becomes_an_array_that_is_a_copy_only_on_request():
    estimate = ss.Estimate([1.0, 2.0], 0.1)
    assert np.shares_memory(np.asarray(estimate), estimate.value)
    assert not np.shares_memory(np.array(estimate), estimate.value)
    assert np.asarray(estimate, complex).tolist() == [1 + 0j, 2 + 0j]
    assert np.asarray(estimate[1]) == 2


def test_pickling():
    general = ss.Model(exchanges=[ss.Exchange(mass=138, c=1)], masses=(938, 940))
    poles = MODEL.poles()
    for item in (MODEL, general, poles):
        assert pickle.loads(pickle.dumps(item)) == item
    for item in (MODEL.vertex(POINTS), ss.InaccessibleError("why"), MODEL.half_off_shell(1j)):
        assert repr(pickle.loads(pickle.dumps(item))) == repr(item)
    with pytest.raises(AttributeError, match="replace"):
        MODEL.c = 4


def test_threads_change_nothing():
    expected = MODEL.partial_wave(POINTS, threads=1).value
    with ThreadPoolExecutor(4) as pool:
        for found in pool.map(lambda n: MODEL.partial_wave(POINTS, threads=n), [1, 2, 3, 7]):
            np.testing.assert_array_equal(found, expected)


@pytest.mark.filterwarnings("ignore:.*multi-threaded:DeprecationWarning")
@pytest.mark.parametrize(
    "start", sorted({"fork", "spawn"} & set(multiprocessing.get_all_start_methods()))
)
def test_process_pool_after_a_threaded_solve(start):
    expected = MODEL.vertex(POINTS, threads=2).value
    with multiprocessing.get_context(start).Pool(1) as pool:
        np.testing.assert_array_equal(
            pool.apply_async(MODEL.vertex, (POINTS,), {"threads": 2}).get(60), expected
        )


def test_ctrl_c_stops_between_points():
    code = """
import numpy, signal, threading
threading.Timer(0.5, signal.raise_signal, [signal.SIGINT]).start()
signal.signal(signal.SIGINT, signal.default_int_handler)
try:
    ss.Model(beta=4, c=3).vertex(numpy.full(3_000_000, 2.9j))
except KeyboardInterrupt:
    print("stopped")
"""
    assert python(code) == "stopped\n"


def test_baseline_instructions_agree():
    code = """
f = ss.Model(beta=0.5, c=0.3).partial_wave(0.1 + 1.1j, rtol=1e-11)
print(ss._core.uses_avx2(), complex(f))
"""
    vectorised, value = python(code, SECONDSHEET_BASELINE="1").split()
    assert vectorised == "False"
    assert complex(value) == pytest.approx(complex(python(code).split()[1]), rel=1e-11)


def test_import_is_light():
    assert (
        python("print({'matplotlib', 'xarray', 'dask', 'distributed'} & set(sys.modules))")
        == "set()\n"
    )


def test_hopeless_point_gives_up_with_a_warning():
    """Hundreds of states take part here, which no grid within the limits resolves."""
    with pytest.warns(ss.AccuracyWarning):
        assert not ss.Model(beta=1e-3, c=1).partial_wave(1.0001j).converged
