"""Form factors, Gaussians and users' functions, for every observable."""

import pickle
import threading
import time

import numpy as np
import pytest
from accuracy_sweep import sweep
from independent import assert_matches, rows

import secondsheet as ss
from secondsheet import geometry


def monopole(beta, cutoff):
    return lambda l2: (cutoff**2 - beta**2) ** 2 / ((l2 + beta**2) * (l2 + cutoff**2) ** 2)


def by_quadrature(function, singularities, c):
    """A factor that hardly differs from 1 keeps a rational function from its closed form."""
    kernel = ss.Kernel(
        lambda l2: function(l2) * (1 + 1e-11 * np.exp(-l2 / 1e3)), c=c, singularities=singularities
    )
    assert not kernel._survey._poles
    return kernel


KINDS = {
    "cutoff": ss.Exchange(beta=1, c=1.5, cutoff=2.5),
    "gaussian": ss.Gaussian(width=1.2, c=2),
    "dipole": ss.Kernel(lambda l2: 1 / (l2 + 1) ** 2, c=2, singularities=[-1]),
    "branch point": ss.Kernel(lambda l2: (l2 + 1) ** -1.5, c=2, singularities=[-1]),
    "complex poles": ss.Kernel(
        lambda l2: 1 / ((l2 + 1) ** 2 + 0.3), c=2, singularities=[-1 + 0.3**0.5 * 1j]
    ),
    "entire": ss.Kernel(lambda l2: l2 * np.exp(-l2), c=2),
}


def models_of(row):
    if "beta" in row:
        beta, cutoff, c = row["beta"], row["cutoff"], row["c"]
        function, places = monopole(beta, cutoff), [-(beta**2), -(cutoff**2)]
        terms = [
            ss.Exchange(beta=beta, cutoff=cutoff, c=c),
            ss.Kernel(function, c=c, singularities=places),
            by_quadrature(function, places, c),
        ]
    else:
        terms = [
            ss.Gaussian(width=1, c=row.get("c")),
            ss.Kernel(lambda l2: np.exp(-l2), c=row.get("c")),
        ]
    pole = complex(*row.get("pole", (1, 0)))
    propagator = ss.Propagator([pole, pole.conjugate()], [0.5, 0.5]) if pole.imag else None
    return [ss.Model(exchanges=[term], propagators=propagator) for term in terms]


@pytest.mark.parametrize("row", rows("kernels"))
def test_independent_values(row):
    for model in models_of(row):
        assert_matches(
            model.inverse_eigenvalues(row["sqrt_t"], rtol=1e-9),
            row | {"value": row["value"][:1]},
            1e-9,
        )
        if len(row["value"]) > 1:
            assert_matches(
                model.partial_wave(row["sqrt_t"], rtol=1e-9),
                row | {"value": row["value"][1:]},
                1e-9,
            )


def test_born_term_on_the_left_hand_cut():
    """Its imaginary part is π times the residue of the lightest pole, over the range of l²."""
    for model in models_of({"beta": 0.5, "cutoff": 2, "c": 0.5}):
        f = complex(model.partial_wave(0.9j))
        assert f.imag == pytest.approx(np.pi * 16 * np.pi**2 * 0.5 / (4 * 0.19), rel=1e-8)


@pytest.mark.parametrize("closed", [True, False])
def test_exchange_as_a_function(closed):
    def function(l2):
        return 1 / (l2 + 1)

    kernel = (
        ss.Kernel(function, c=1.2, singularities=[-1])
        if closed
        else by_quadrature(function, [-1], 1.2)
    )
    own, built_in = ss.Model(exchanges=[kernel]), ss.Model(beta=1, c=1.2)
    energies = [0.7j, 1j, 1.2j, 0.2 + 1.1j]
    for observe in (
        lambda model: model.inverse_eigenvalues(energies, 2, l=2),
        lambda model: model.inverse_eigenvalues(0.1 + 1.1j, sheet=2),
        lambda model: model.partial_wave(energies, sheet=2),
        lambda model: model.vertex(energies),
        lambda model: model.amplitude(1.1j, [0.2, 1]),
        lambda model: model.phase_shift(0.4),
        lambda model: model.half_off_shell(1.1j)(0.7, 0.3),
        lambda model: model.bethe_salpeter_amplitude(0.9j, rtol=1e-7)(2, 0.3),
    ):
        found = observe(own)
        np.testing.assert_allclose(found, observe(built_in), rtol=1e-8)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(("masses", "l"), [((1, 1), 0), ((1.2, 0.8), 1)])
def test_unitarity(kind, masses, l):
    model = ss.Model(exchanges=[KINDS[kind]], masses=masses)
    assert model.inelasticity([0.1, 0.6], l=l, rtol=1e-9).value == pytest.approx(1, abs=1e-9)


@pytest.mark.parametrize("kind", KINDS)
def test_the_two_methods_agree(kind):
    model = ss.Model(exchanges=[KINDS[kind], ss.Exchange(beta=2, c=-0.5)])
    for observe in model.partial_wave, model.inverse_eigenvalues:
        direct = observe(0.1 + 0.95j, sheet=2, method="direct", rtol=1e-3)
        assert np.all(
            direct.converged
            & (np.abs(direct.value - observe(0.1 + 0.95j, sheet=2).value) <= direct.error)
        )


@pytest.mark.parametrize("kind", KINDS)
def test_poles_on_both_sheets(kind):
    model = ss.Model(exchanges=[KINDS[kind]])
    critical = float(model.critical_couplings(attractive=True, rtol=1e-4)[0])
    for factor, sheet in (0.93, 2), (1.1, 1):
        near = model.replace(c=factor * critical)
        poles = near.poles(window=((0, 0.02), (0.97, 1.01)), rtol=1e-6)
        assert (poles.complete, [pole.sheet for pole in poles]) == (True, [sheet])
        circle = 0.02 * abs(poles[0].sqrt_t - 1j) * np.exp(2j * np.pi * (np.arange(6) + 0.5) / 6)
        f = near.partial_wave(poles[0].sqrt_t + circle, sheet=sheet, rtol=1e-5)
        assert np.mean(f.value * circle) == pytest.approx(poles[0].residue, rel=1e-4)


def test_default_search_with_a_gaussian():
    model = ss.Model(exchanges=[ss.Gaussian(width=1, c=4.0490278767)], identical=False)
    poles = model.poles()
    assert poles.complete
    assert poles[0].sqrt_t == pytest.approx(0.8j, rel=1e-8)
    assert float(model.phase_shift(0)) == np.pi
    assert model.cross_section(0.5).converged & model.effective_range(rtol=1e-6).converged


@pytest.mark.parametrize("family", ["cutoff", "gaussian", "poles"])
def test_errors_are_honest_on_a_seeded_sweep(family):
    summary = sweep(30, family, seed=2)
    assert summary["within their error"] == 1
    assert summary["converged"] > 0.9


CONFINED = ss.Propagator([1 + 0.7j, 1 - 0.7j], [0.5, 0.5])


def test_past_complex_poles_the_path_does_not_matter():
    model, sqrt_t = ss.Model(exchanges=[ss.Gaussian(width=1)], propagators=CONFINED), 1.2j
    b = np.sqrt(1 + 0.7j).imag
    s_path = geometry.Path.through(
        [b - 0.25j, b + 0.1 - 0.15j, b - 0.12 + 0.1j, b + 0.3j, 1 + 0.2j]
    )
    own = complex(model.inverse_eigenvalues(sqrt_t)[0])
    assert complex(model.inverse_eigenvalues(sqrt_t, contour=s_path)[0]) == pytest.approx(
        own, rel=1e-8
    )
    # Off the axis Re r rises all the way, and the limit is the same.
    beside = model.inverse_eigenvalues(sqrt_t + 0.004 * np.arange(1, 8), rtol=1e-11).value[:, 0]
    assert np.polyfit(np.arange(1, 8), beside, 6)[-1] == pytest.approx(own, rel=1e-7)
    with pytest.raises(ValueError, match="proper side"):
        model.inverse_eigenvalues(sqrt_t, contour=geometry.Path.through([b + 0.3j]))


def test_an_exchange_allows_the_s_only_while_it_is_small():
    heavy = ss.Model(beta=3, propagators=CONFINED)
    beside = heavy.inverse_eigenvalues(1.15j + 0.004 * np.arange(1, 8), rtol=1e-11).value[:, 0]
    assert np.polyfit(np.arange(1, 8), beside, 6)[-1] == pytest.approx(
        complex(heavy.inverse_eigenvalues(1.15j)[0]), rel=1e-7
    )
    with pytest.raises(ss.InaccessibleError, match="pinch"):
        heavy.replace(beta=0.1).inverse_eigenvalues(1.15j)


@pytest.mark.parametrize(
    ("function", "message"),
    [
        (lambda l2: 1 / 0, "ZeroDivisionError"),
        (lambda l2: float(l2), "array of complex"),
        (lambda l2: np.where(l2.real < 7, np.exp(-l2), np.nan), "finite"),
        (lambda l2: 1.0, "shape"),
        (lambda l2: np.exp(-l2)[:, None], "shape"),
        (lambda l2: (l2 + 1) ** -0.8, "too slowly"),
        (lambda l2: 1 + 0 * l2, "too slowly"),
        (lambda l2: 1j / (l2 + 1), "real"),
        (lambda l2: 1 / (abs(l2) + 1), "not analytic"),
        (lambda l2: np.exp(-l2.real), "not analytic"),
        (lambda l2: np.exp(-l2.conj()), "not analytic"),
        (lambda l2: np.where(l2.real < 2, 1, 0.999) / (l2 + 1), "not analytic"),
        (lambda l2: 1 / (l2 - 2.3), "not analytic"),
        (lambda l2: np.exp(-l2).astype(np.complex64), "noisy"),
        (lambda l2: np.exp(-np.sqrt(l2)), "add 0 to singularities"),
        (lambda l2: 1 / l2, "add 0 to singularities"),
    ],
)
def test_function_that_is_no_kernel(function, message):
    with pytest.raises(ValueError, match=message):
        ss.Kernel(function, c=1)


def test_singularity_that_was_not_declared():
    model = ss.Model(exchanges=[ss.Kernel(lambda l2: 1 / (l2 + 1), c=1)])
    assert complex(model.partial_wave(0.95j)) == pytest.approx(
        complex(ss.Model(beta=1, c=1).partial_wave(0.95j)), rel=1e-8
    )
    for sqrt_t in 0.7j, 1.6j:
        with pytest.raises(
            ss.InaccessibleError, match=r"not analytic near l² = -0\.9.*singularities"
        ):
            model.partial_wave(sqrt_t)


def test_function_that_fails_during_a_solve():
    broken = []

    def function(l2):
        if broken:
            raise broken[0]
        return np.exp(-l2)

    model = ss.Model(exchanges=[ss.Kernel(function, c=1)])
    broken.append(OSError("the disk is gone"))
    assert "the disk is gone" in model.partial_wave([1.1j, 1.2j], on_error="nan").reason[1]
    broken[0] = KeyboardInterrupt()
    with pytest.raises(KeyboardInterrupt):
        model.partial_wave([1.1j, 1.2j])


def test_functions_with_harmless_faults():
    """Overflow far out, 0/0 at the origin, and a massless exchange."""
    for function in lambda l2: 1 / np.cosh(l2), lambda l2: -np.expm1(-l2) / l2:
        assert (
            ss.Model(exchanges=[ss.Kernel(function, c=1)]).amplitude(1.05j, 1, rtol=1e-5).converged
        )
    massless = ss.Model(exchanges=[ss.Kernel(lambda l2: 1 / l2, singularities=[0])])
    assert float(massless.inverse_eigenvalues(0)[0]) == pytest.approx(2, rel=1e-8)


def test_function_gets_arrays_and_one_fill_serves_nearby_energies():
    sizes = []

    def function(l2):
        sizes.append(l2.size)
        return 1 / ((l2 + 1) * np.log(3 + l2))

    # No sum of poles fits a logarithm well enough for the default tolerance.
    kernel = ss.Kernel(function, singularities=[-1])
    energies = 1j * np.linspace(0.55, 0.7, 40)
    sizes.clear()
    alone = ss.Model(exchanges=[kernel]).inverse_eigenvalues(energies[-1])
    for_one = sum(sizes)
    together = ss.Model(exchanges=[kernel]).inverse_eigenvalues(energies, threads=1)
    assert sum(sizes) < 4 * for_one
    assert np.median(sizes) > 500
    assert together.value[-1] == alone.value


def test_other_threads_run_while_a_function_is_solved():
    model = ss.Model(exchanges=[KINDS["branch point"]])
    solver = threading.Thread(target=model.partial_wave, args=([1.2j] * 4,), kwargs={"threads": 2})
    solver.start()
    turns = 0
    while solver.is_alive():
        time.sleep(1e-4)
        turns += 1
    assert turns > 5


def test_cutoff_is_in_the_units_of_the_mass():
    in_mev = ss.Model(exchanges=[ss.Exchange(mass=500, cutoff=2000, c=1)], masses=(1000, 1000))
    assert in_mev.exchanges == (ss.Exchange(beta=0.5, cutoff=2, c=1),)
    assert in_mev.replace(beta=0.4, c=2).exchanges == (ss.Exchange(beta=0.4, cutoff=2, c=2),)
    with pytest.raises(ValueError, match="cutoff must exceed"):
        ss.Exchange(mass=500, cutoff=2)


def test_files_scans_and_pickles(tmp_path):
    path = tmp_path / "model.toml"
    path.write_text(
        "[[exchanges]]\nbeta = 1\ncutoff = 3\nc = 1\n[[exchanges]]\nwidth = 2\nc = -0.1\n"
    )
    model = ss.load_model(path)
    assert model.exchanges == (ss.Exchange(beta=1, cutoff=3, c=1), ss.Gaussian(width=2, c=-0.1))
    assert pickle.loads(pickle.dumps(model)) == model
    found = ss.scan(model, "partial_wave", sqrt_t=1.1j, cutoff_1=[3, 4], width_2=[1, 2])
    assert found.value.sel(cutoff_1=3, width_2=2).item() == pytest.approx(
        complex(model.partial_wave(1.1j))
    )
    path.write_text(found.attrs["model"])
    assert ss.load_model(path) == model


def test_scan_does_not_resume_with_another_function(tmp_path):
    def run(width):
        model = ss.Model(exchanges=[ss.Kernel(lambda l2: np.exp(-l2 / width**2))])
        return ss.scan(model, "inverse_eigenvalues", path=tmp_path / "scan.nc", sqrt_t=[0.8j])

    assert run(1).value.item() == pytest.approx(4.0490278767, rel=1e-8)
    with pytest.raises(FileExistsError):
        run(1.01)
    (tmp_path / "model.toml").write_text(run(1).attrs["model"])
    with pytest.raises(ValueError, match="cannot hold a function"):
        ss.load_model(tmp_path / "model.toml")


def test_a_tail_that_is_lost_in_rounding():
    """The logarithm is a continuum of exchanges, with squared masses from 1 to 4."""
    nodes, weights = np.polynomial.legendre.leggauss(16)
    terms = [
        ss.Exchange(beta=(2.5 + 1.5 * x) ** 0.5, c=1.5 * w)
        for x, w in zip(nodes, weights, strict=True)
    ]
    logarithm = ss.Kernel(lambda l2: np.log((l2 + 4) / (l2 + 1)), c=1, singularities=[-1, -4])
    found, exact = (ss.Model(exchanges=own).partial_wave(1.05j) for own in ([logarithm], terms))
    np.testing.assert_allclose(found, exact, rtol=2e-8)


def test_a_heavy_cutoff_does_not_hide_the_growth_along_the_path():
    model, z = (
        ss.Model(exchanges=[ss.Exchange(beta=0.9424, c=-1.843, cutoff=10.42)]),
        0.4374 + 0.0821j,
    )
    path = geometry.find_path(model.cuts(z))
    found, other = (model.partial_wave(z, l=4, sheet=2, rtol=1e-6, contour=c) for c in (None, path))
    np.testing.assert_allclose(found, other, rtol=2e-6)


def test_a_narrow_gaussian_keeps_the_points_that_it_can_solve():
    model = ss.Model(exchanges=[ss.Gaussian(width=0.2, c=0.01)])
    with pytest.warns(ss.AccuracyWarning):
        found = model.phase_shift([0.1, 0.9], rtol=1e-4)
    assert found.converged.tolist() == [True, False]


def test_scan_changes_a_mass_and_its_cutoff_together():
    model = ss.Model(exchanges=[ss.Exchange(beta=1, cutoff=2, c=0.1)])
    assert ss.scan(model, beta=[1, 3], cutoff=[4, 5], sqrt_t=1.01j)["converged"].all()
