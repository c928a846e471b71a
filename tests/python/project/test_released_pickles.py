"""What each release pickled loads, and works."""

import pickle

import numpy as np
import pytest
from places import DATA

import secondsheet as ss


def load(release):
    return pickle.loads((DATA / f"release_{release}.pickle").read_bytes())


@pytest.fixture(scope="module")
def stored():
    return load("0_2_0")


@pytest.mark.parametrize("release", ["0_2_0", "0_4_0"])
def test_everything_prints_and_pickles_again(release):
    for item in load(release).values():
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


def test_estimates_of_0_4_0_keep_their_errors():
    stored = load("0_4_0")
    expected = np.degrees(stored["solved"])
    for found, part in (stored["computed"], ...), (stored["computed number"], 0):
        np.testing.assert_array_equal(found.value, expected.value[part])
        np.testing.assert_allclose(found.error, expected.error[part], rtol=1e-3)
        assert np.all((2 * found).error >= 2 * found.error)
    assert complex(stored["complex number"]) == pytest.approx(
        2 * complex(ss.Model(beta=4, c=8).partial_wave(1.2j))
    )


def test_poles_and_systems_of_0_4_0():
    stored = load("0_4_0")
    stored["trajectory"].reverse()
    assert stored["trajectory"].to_pandas()["c"].tolist() == [9, 7]
    assert stored["table"].to_csv() == ss.Model(beta=4, c=8).table(stored["poles"]).to_csv()
    assert stored["channel pole"].couplings.value[0] == pytest.approx(4.02929 + 1.63702j, rel=1e-4)
    assert stored["three bosons"].in_mev(1) == 1
    assert stored["weighed bosons"].in_mev(1) == 939
    assert ss.Model(beta=1, propagators=stored["propagator"]).masses == pytest.approx((1, 1))
    with pytest.warns(ss.AccuracyWarning, match="unknown"):
        assert not stored["fitted meson"].mass(rtol=1e-3).converged
