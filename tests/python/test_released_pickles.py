"""What release 0.2.0 pickled loads, and works."""

import pickle
from pathlib import Path

import numpy as np
import pytest

import secondsheet as ss


@pytest.fixture(scope="module")
def stored():
    return pickle.loads((Path(__file__).parent / "data" / "release_0_2_0.pickle").read_bytes())


def test_everything_prints_and_pickles_again(stored):
    for item in stored.values():
        assert (
            repr(pickle.loads(pickle.dumps(item))).split(" at 0x")[0]
            == repr(item).split(" at 0x")[0]
        )


def test_models_and_poles(stored):
    assert stored["model"] == ss.Model(beta=4, c=8)
    assert stored["general model"].exchanges[1] == ss.Exchange(beta=1, c=-1)
    assert stored["general model"].propagators[1].error == 0
    np.testing.assert_allclose(
        stored["model"].partial_wave([0.5j, 1.2j]), stored["estimate"], rtol=1e-8
    )
    odd = stored["poles"][-1]
    (moved,) = ss.Model(beta=1, c=14, identical=False).trajectory(odd, c=[14])
    assert (moved.sqrt_t, moved.time_parity) == (pytest.approx(odd.sqrt_t), -1)
    assert "sheet 2" in str(stored["excluded"].excluded[0])


def test_functions(stored):
    assert float(stored["amplitude"](1, 0.3)) == pytest.approx(21.549481073, rel=1e-8)
    assert complex(stored["half off shell"](1, 0.3)) == pytest.approx(
        14.82531536 - 119.460239932j, rel=1e-8
    )
    fit = stored["schlessinger"]
    assert fit(2.0) == pytest.approx(0.45)
    assert np.sort(fit.poles().real) == pytest.approx([-3, -2])
    assert (fit.importances() > 0).all()
    assert stored["symmetric schlessinger"].residues() == pytest.approx([1])
