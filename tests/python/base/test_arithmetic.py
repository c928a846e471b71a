"""Arithmetic on estimates, for programs that expect errors and for those that expect arrays."""

import copy
import dataclasses
import io
import json
import pickle
import statistics

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from matplotlib.figure import Figure
from scipy.interpolate import CubicSpline

import secondsheet as ss
from secondsheet._base.propagation import BOUNDS


@pytest.mark.parametrize("function", BOUNDS, ids=lambda function: function.__name__)
def test_an_error_is_carried_as_far_as_the_inputs_can_move_the_result(function):
    values = np.array([1.7 if function is np.arccosh else 0.63, 0.41])[: function.nin]
    errors = np.array([1e-7, 3e-7])[: function.nin]
    found = function(*map(ss.Estimate, values, errors))
    corners = (values + errors * signs[: function.nin] for signs in np.array([[1, 1], [1, -1]]))
    most = max(abs(function(*corner) - function(*values)) for corner in corners)
    assert found.value == function(*values)
    assert 0.999 * most <= found.error <= 4.01 * most
    if function.nin == 1:
        assert found.error == pytest.approx(most, rel=1e-3)


def test_operators_keep_the_verdict():
    f = ss.Estimate([3 + 4j, 1], [0.1, 0.2], [True, False], ["", "why"])
    for found, value, error in (
        (2 * f, 6 + 8j, 0.2),
        (-f, -3 - 4j, 0.1),
        (abs(f), 5, 0.1),
        (f.real, 3, 0.1),
        (np.imag(f), 4, 0.1),
        (f.conjugate(), 3 - 4j, 0.1),
        (f - f, 0, 0.2),
        (np.ones(2) + f, 4 + 4j, 0.1),
        (np.angle(f), np.arctan2(4, 3), np.arcsin(0.02)),
        (np.concatenate([f[:1], f[1:]]), 3 + 4j, 0.1),
    ):
        assert (found.value[0], found.error[0]) == pytest.approx((value, error))
        assert (found.converged.tolist(), found.reason.tolist()) == ([True, False], ["", "why"])
    assert (f.sum().error, np.mean(f).converged) == (pytest.approx(0.3), False)
    assert (ss.Estimate(0.0, 0.1) ** 2).error >= 0.01


def test_what_numpy_gave_as_an_array_still_serves_as_one():
    f = ss.Estimate([-1.0, 2.0], 0.1)
    size = np.abs(f)
    assert (size.max(), size.tolist(), size.dtype, size.ndim) == (2, [1, 2], float, 1)
    assert (size > 1.5).tolist() == (size == 2).tolist() == [False, True]
    assert (np.max(f), np.argmin(f), np.allclose(f, [-1, 2])) == (2, 0, True)
    assert (int(size[1]), round(size[0], 1), bool(size[0]), f"{size[0]:.1f}") == (2, 1, True, "1.0")
    np.testing.assert_array_equal(size, [1, 2])
    total = np.zeros(2)
    total += f
    size[size > 1.5] = 0
    assert (type(total), size.tolist(), f.value.tolist()) == (np.ndarray, [1, 0], [-1, 2])
    assert copy.deepcopy(pickle.loads(pickle.dumps(size))).error.tolist() == size.error.tolist()
    assert f in {f}
    assert Figure().subplots().plot(np.degrees(f))[0].get_ydata()[1] == np.degrees(2)


def takes_complex(function):
    return any(kinds.startswith("D") for kinds in function.types)


@pytest.mark.parametrize("function", [*BOUNDS, np.angle], ids=lambda function: function.__name__)
@pytest.mark.parametrize("kind", [float, complex])
def test_an_error_of_any_size_covers_all_that_the_inputs_allow(function, kind):
    """Also on a cut, at a branch point and round a pole."""
    ordered = function in (np.maximum, np.minimum)
    if kind is complex and (ordered or not (function is np.angle or takes_complex(function))):
        kind = float
    random, size = np.random.default_rng(3), (getattr(function, "nin", 1), 3000)

    def parts():
        special = random.choice([0, 1, -1, 2, -2, 0.5, 3], size)
        return np.where(random.random(size) < 0.5, special, 2 * random.normal(size=size))

    values = parts() + (1j * parts() * (random.random(size) < 0.7) if kind is complex else 0)
    errors = 10 ** random.uniform(-9, 0.5, size) * (random.random(size) < 0.85)
    with np.errstate(all="ignore"):
        found = function(*map(ss.Estimate, values, errors))
        for turn in range(40):
            turned = np.exp(2j * np.pi * random.random(size))
            way = turned if kind is complex else np.sign(turned.real)
            moved = values + errors * way * (random.random(size) if turn % 2 else 1)
            change = np.abs(function(*np.where(errors > 0, moved, values)) - found.value)
            beyond = change > found.error * (1 + 1e-5) + 1e-14 * (1 + np.abs(found.value))
            assert not beyond.any(), (values[:, beyond][:, 0], errors[:, beyond][:, 0])
    assert np.isfinite(found.error[np.isfinite(found.value)]).mean() > 0.8


def test_errors_that_first_order_misses():
    assert (ss.Estimate(0, 1) * ss.Estimate(0, 1)).error == 1
    inverse = 1 / ss.Estimate(1e-3, 2e-3)
    assert (inverse.error, inverse.converged) == (np.inf, False)
    on_cut, beside = ss.Estimate(-4 + 1e-10j, 1e-9), ss.Estimate(-4 + 1e-8j, 1e-9)
    for function, jump in (np.sqrt, 4), (np.log, 2 * np.pi), (np.angle, 2 * np.pi):
        assert function(on_cut).error == pytest.approx(jump)
        assert function(beside).error < 1e-9
    assert (on_cut**2).error < 1e-8 < 1 < (on_cut**0.5).error


def test_a_list_of_estimates_keeps_its_errors():
    one, listed = ss.Estimate(1.0, 0), [ss.Estimate(1.0, 0.1), ss.Estimate(2.0, 0.2, False, "why")]
    target = np.abs(ss.Estimate([0.0, 0.0], 0))
    target[:] = listed
    for found in one * listed, np.add(listed, one), ss.Estimate(listed, 0), target:
        assert found.error == pytest.approx([0.1, 0.2])
        assert (found.converged.tolist(), found.reason.tolist()) == ([True, False], ["", "why"])
    model = ss.Model(beta=1, masses=(2, 2), units="MeV")
    assert model.in_mev(listed).error == pytest.approx([0.2, 0.4])
    assert model.in_fm(listed).error[1] == pytest.approx(model.in_fm(0.2))


@pytest.fixture
def x():
    return np.abs(ss.Estimate([3.0, -1.0, 2.0], [0.3, 0.1, 0.2]))


def test_views_and_operators_write_through(x):
    def lower(array):
        array -= 1

    x[1:][0] = 5
    lower(x)
    x.reshape(3, 1).T[0, 2] = ss.Estimate(7, 0.7)
    assert isinstance(x, np.ndarray)
    assert x.tolist() == [2, 4, 7]
    assert x.error == pytest.approx([0.3, 0, 0.7], abs=1e-14)
    before, copied = x, x.copy()
    copied[0] = 0
    x *= 1j
    assert (before.tolist(), x.tolist()) == ([2, 4, 7], [2j, 4j, 7j])


def test_a_result_of_the_solver_is_never_written_to():
    f = ss.Estimate([1.0, 2.0], 0.1)
    for own in f.real, +f, np.reshape(f, (2, 1)), np.ravel(f):
        own[0] = 9
    with pytest.raises(TypeError, match="copy"):
        np.negative(f, out=f)
    assert f.value.tolist() == [1, 2]


def test_errors_follow_whatever_changes_an_array(x):
    x.sort()
    assert x.error == pytest.approx(x.value / 10)
    np.random.default_rng(1).shuffle(x)
    assert np.multiply(x, 10, out=x, where=x > 1.5) is x
    assert x.error == pytest.approx(x.value / 10)
    rows, mean = np.stack([x, 3 * x]), 0 * x
    assert np.mean(rows, axis=0, out=mean) is mean
    assert (mean.value, mean.error) == (pytest.approx(2 * x.value), pytest.approx(2 * x.error))
    assert np.mean(rows, axis=0, out=np.zeros(3)) == pytest.approx(2 * x.value)
    np.putmask(x, x < 1.5, ss.Estimate(50, 5))
    assert x.error == pytest.approx(x.value / 10)


@pytest.mark.parametrize(
    "change",
    [
        lambda x: np.asarray(x).__setitem__(0, 9),
        lambda x: np.floor(x, out=x, where=x > 2.5),
        lambda x: np.add.at(x, [0], 1),
        lambda x: x.flat.__setitem__(0, 9),
    ],
)
def test_an_entry_that_is_changed_unseen_has_no_stale_error(x, change):
    change(x)
    assert x.error == pytest.approx([np.inf, 0.1, 0.2])
    assert (x[0].converged, (2 * x).converged.tolist()) == (False, [False, True, True])


def test_masks_and_dimensions_survive(x):
    raw = ss.Estimate(x.value, x.error)
    masked, named = np.ma.array([1, 2, 3.0], mask=[0, 1, 0]), xr.DataArray([1, 2, 3.0], dims="k")
    for own in x, raw:
        for product in own * masked, masked * own, np.multiply(own, masked):
            assert product.tolist() == [3, None, 6]
        for product in own * named, named * own, np.multiply(own, named):
            assert (product.dims, product.values.tolist()) == (("k",), [3, 2, 6])
        assert xr.DataArray(own, dims="k").max().item() == 3
    assert np.ma.masked_less(x, 1.5).mean() == 2.5


def test_other_libraries_take_them_for_arrays_and_numbers(x):
    assert json.loads(json.dumps({"one": x[0], "all": list(x)})) == {"one": 3, "all": [3, 1, 2]}
    with pytest.raises(TypeError, match="serializable"):
        json.dumps(1j * x[0])
    assert (1j * x[0]).error == (np.complex128(1j) * x[0]).error == pytest.approx(0.3)
    assert (statistics.mean(x), statistics.stdev(x), statistics.median(x)) == (2, 1, 2)
    assert np.isscalar(x[0])
    series, frame = pd.Series(x), pd.DataFrame({"x": x})
    assert (series.mean(), series.sort_values().tolist(), frame["x"].max()) == (2, [1, 2, 3], 3)
    assert (repr(series), series.to_csv()) == (repr(own := pd.Series(x.value)), own.to_csv())
    assert CubicSpline([0, 1, 2], x)(1) == 1
    np.savetxt(text := io.StringIO(), x, "%g")
    assert text.getvalue().split() == ["3", "1", "2"]
    axes = (figure := Figure()).subplots()
    axes.errorbar(x, x, x.error), axes.scatter(x, x, c=x), axes.hist(x), axes.bar(x, x)
    axes.pcolormesh(x * x[:, None]), axes.fill_between(x, x), axes.axhline(x[0])
    figure.savefig(io.BytesIO())
    assert dataclasses.replace(x, error=1).error.tolist() == [1, 1, 1]
    assert pickle.loads(pickle.dumps(x[0])).error == x.error[0]


def test_a_real_estimate_is_taken_wherever_a_number_is():
    model = ss.Model(beta=4, c=8)
    length, critical = model.scattering_length(), model.inverse_eigenvalues(0.8j)
    assert ss.Model(beta=np.abs(length), c=critical[0]) == ss.Model(
        beta=float(length), c=float(critical[0])
    )
    pair = ss.Estimate([1.0, 2.0], 0.1)
    assert ss.Model(beta=1, masses=pair) == ss.Model(beta=1, masses=list(pair))
    assert ss.ThreeBosons(a=length).a == float(length)
    for c in critical, [critical[0]]:
        assert model.scattering_length(c=c).shape == (1,)
    with pytest.raises(TypeError, match="beta must be a real number"):
        ss.Model(beta=model.partial_wave(1.2j))


def test_no_way_of_writing_makes_an_entry_exact():
    import pandas as pd

    start = +ss.Estimate([1.0, 1.0, 2.0], [0.5, 0.001, 0.1])
    for factor in pd.Series([1, 2, 3]), np.ma.array([1, 2, 3], mask=[0, 1, 0]):
        x = start.copy()
        x *= factor
        np.testing.assert_allclose(x.error, [0.5, 0.002, 0.3])
    x = start * [1, 3, 1]
    np.random.default_rng(3).shuffle(x)
    np.testing.assert_allclose(x.error[np.argsort(x.value)], [0.5, 0.1, 0.003])
    x = start.copy()
    x //= 1
    assert np.isinf(x.error).all()
    np.add.at(x := start.copy(), [0], ss.Estimate(0.0, 5.0))
    assert x.error.tolist() == pytest.approx([np.inf, 0.001, 0.1])
    np.cumsum(ss.Estimate([1.0, 0, 1], 9.0), out=(x := start.copy()))
    assert np.isinf(x.error).all()
    assert np.sum(start, initial=ss.Estimate(1.0, 5.0)).error == pytest.approx(5.601)
