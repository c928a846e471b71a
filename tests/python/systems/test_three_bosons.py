"""Three bosons with a zero-range force, and crossed exchanges."""

import json
import pickle

import numpy as np
import numpy_three_bosons
import pytest
import three_boson_sweep
from independent import rows
from matplotlib.figure import Figure

import secondsheet as ss
from secondsheet import geometry, plots
from secondsheet._cli import main


def momentum(three, mass):
    """That of a particle and the dimer."""
    return np.sqrt(
        (mass**2 - three.threshold**2) * (mass**2 - (three.dimer_mass - 1) ** 2) + 0j
    ) / (2 * mass)


QUANTITIES = {
    "3 - M": lambda three, row: 3 - three.mass(row["level"]).value,
    "M^2": lambda three, row: three.mass(row["level"]).value ** 2,
    "a at which M = 0": lambda three, row: three.critical_a(row["level"], 0).value,
    "a at which M = 3": lambda three, row: three.critical_a(row["level"]).value,
    "particle-dimer scattering length": lambda three, row: three.scattering_length().value,
    "phase shift mod pi": lambda three, row: three.phase_shift(row["k"]).value % np.pi,
    "virtual trimer, |k| of particle and dimer": lambda three, row: abs(
        momentum(three, three.poles(sheet=2)[0].mass)
    ),
    "resonance, M - 3": lambda three, row: three.poles(sheet=2)[0].mass - 3,
}


@pytest.mark.parametrize("row", rows("three_bosons"), ids=lambda row: row["of"])
def test_independent_values(row):
    found = QUANTITIES[row["of"]](ss.ThreeBosons(float(row.get("a", -1))), row)
    assert found == pytest.approx(row["value"][0], rel=row["rtol"])


def test_the_numpy_version_agrees():
    own = complex(ss.ThreeBosons(5).inverse_eigenvalues(1.2j))
    assert own == pytest.approx(numpy_three_bosons.baseline(5, 2.4, 12, 14), rel=1e-6)


def test_the_levels_tend_to_efimovs_ratio():
    poles = ss.ThreeBosons(np.inf).poles()
    assert [pole.kind for pole in poles] == ["tachyon", *["bound"] * 4]
    bindings = np.array([3 - pole.mass.real for pole in poles[1:]])
    assert bindings[2] / bindings[3] == pytest.approx(np.exp(2 * np.pi / 1.0062378251), rel=1e-5)
    assert "1e-10 m of threshold" in poles.excluded[0].reason


def test_a_trimer_appears_where_its_binding_extrapolates_to_zero():
    a = float(ss.ThreeBosons.critical_a(1, rtol=3e-8))
    bindings = [3 - float(ss.ThreeBosons(a * (1 + x)).mass(1)) for x in (1e-5, 2e-5)]
    assert bindings[1] / bindings[0] == pytest.approx(2, rel=2e-3)
    assert np.isnan(ss.ThreeBosons(a * (1 - 1e-5)).mass(1).value)


@pytest.mark.parametrize("a", [1.7, 1.8, 2.5, 8, 300])
def test_a_particle_and_the_dimer_are_unitary(a):
    three = ss.ThreeBosons(a)
    top = min(3, 2 * three.dimer_mass + 0.5)
    mass = three.threshold + (top - three.threshold) * np.array([0.01, 0.5, 0.999])
    f, tau = three.partial_wave(0.5j * mass).value, momentum(three, mass) / (8 * np.pi * mass)
    assert np.abs(1 + 2j * tau * f.conj()) == pytest.approx(1, abs=1e-7)
    second = three.partial_wave(0.5j * mass[1], sheet=2).value
    assert second == pytest.approx(f[1].conjugate(), rel=1e-7)


@pytest.mark.parametrize(
    ("a", "mass", "sheet"), [(-1.2, 3.05 - 0.02j, 2), (4, 3.1, 1), (3, 2.9, 1)]
)
def test_the_path_does_not_matter(a, mass, sheet):
    one, other = (
        ss.ThreeBosons(a).inverse_eigenvalues(0.5j * mass, 2, sheet=sheet, contour=contour)
        for contour in (None, geometry.Path.through([np.exp(0.7j)]))
    )
    assert np.all(np.abs(one.value - other.value) <= one.error + other.error)


@pytest.mark.filterwarnings("ignore::secondsheet.AccuracyWarning")
def test_errors_cover_the_truth():
    rng, tried = np.random.default_rng(5), 0
    while tried < 15:
        try:
            found, finer, *_ = three_boson_sweep.compare(rng)
        except ss.InaccessibleError:
            continue
        tried += 1
        assert np.all(np.abs(found.value - finer.value) <= found.error + finer.error)


def test_trimers_are_followed_onto_the_second_sheet():
    for start, state, end, kind in (-1.3, 0, -1.25, "resonance"), (150, 3, 50, "virtual"):
        three = ss.ThreeBosons(start)
        pole = three.poles(sheet=1, rtol=1e-6)[state]
        (moved,) = three.trajectory(pole, inverse_a=[1 / end], rtol=1e-5)
        (found,) = ss.ThreeBosons(end).poles(sheet=2, rtol=1e-5)
        assert moved.kind == kind
        assert abs(moved.sqrt_t - found.sqrt_t) <= moved.error + found.error


@pytest.mark.parametrize("inverse_a", [1.3e-5, 3.8e-4, 6.1e-3, -1.05e-3])
def test_a_loose_tolerance_loses_no_shallow_trimer(inverse_a):
    three = ss.ThreeBosons(inverse_a=inverse_a)
    assert len(three.poles(sheet=1, rtol=1e-3)) == len(three.poles(sheet=1, rtol=1e-6))


def test_levinson():
    three = ss.ThreeBosons(5)
    assert float(three.phase_shift(0, rtol=1e-4)) == pytest.approx(3 * np.pi)


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: ss.ThreeBosons(1.5), ValueError, "tachyon"),
        (lambda: ss.ThreeBosons(0), ValueError, "negative a"),
        (lambda: ss.ThreeBosons(np.nan), ValueError, "a must"),
        (lambda: ss.ThreeBosons(-2).scattering_length(), ValueError, "needs a dimer"),
        (lambda: ss.ThreeBosons(5).phase_shift(0.3), ss.InaccessibleError, "breaks up"),
        (lambda: ss.ThreeBosons(5).inverse_eigenvalues(2j), ss.InaccessibleError, "3.3"),
        (lambda: ss.ThreeBosons(np.inf).inverse_eigenvalues(1.5j), ss.InaccessibleError, "many"),
        (lambda: ss.ThreeBosons(-2).inverse_eigenvalues(1j, sheet=2), ss.InaccessibleError, "60"),
    ],
)
def test_errors_say_why(call, error, message):
    with pytest.raises(error, match=message):
        call()


@pytest.mark.filterwarnings("ignore:1 of 2 values failed")
def test_files_scans_commands_and_the_plot(tmp_path, capsys):
    (tmp_path / "three.toml").write_text('system = "three-bosons"\na = inf\n')
    three = pickle.loads(pickle.dumps(ss.load_model(tmp_path / "three.toml")))
    assert three == ss.ThreeBosons(inverse_a=0)
    data = ss.scan(three, "mass", a=[-1.5, -1.0], rtol=1e-5)
    assert data.value.values[0] == pytest.approx(2.6050921, rel=1e-5)
    assert "not bound" in data.reason.values[1]
    lengths = ss.scan(three, "scattering_length", a=[5, -3], rtol=1e-5)
    assert lengths.converged.values.tolist() == [True, False]
    assert main(["poles", "--a", "-1.5", "--sheet", "1", "--rtol", "1e-5", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)[0]["poles"][0]["kind"] == "bound"
    assert main(["phase-shifts", "--a", "3", "--k", "0.3", "--rtol", "1e-4"]) == 0
    assert len(plots.efimov([-0.6, -0.05], ax=Figure().subplots()).lines) == 5


def crossed(masses, beta=0.8, c=3, **more):
    return ss.Model(exchanges=[ss.Exchange(beta=beta, c=c, crossed=True)], masses=masses, **more)


def test_a_crossed_exchange_of_equal_masses_turns_the_odd_waves_round():
    for l in 0, 1:
        plain = ss.Model(0.8, 3 * (-1) ** l, identical=False).partial_wave(1.1j, l=l)
        found = crossed((1, 1), identical=False).partial_wave(1.1j, l=l)
        assert found.value == pytest.approx(plain.value, rel=1e-8)


def test_a_crossed_exchange_agrees_with_a_plain_grid():
    """Gauss nodes in the radius and the polar angle, with the last angle in closed form."""
    (u, du), polar = np.polynomial.legendre.leggauss(50), np.pi * np.arange(1, 17) / 17
    radii = 1.5 * (1 + u) / (1 - u)
    weights = np.outer(radii**3 * 3 * du / (1 - u) ** 2, np.sin(polar) ** 2 * 4 / 17).ravel()
    time, k = (np.outer(radii, part(polar)).ravel() for part in (np.cos, np.sin))
    weights = weights / (((time + 0.5j) ** 2 + k * k + 0.64) * ((time - 0.5j) ** 2 + k * k + 1.44))
    rest = (time[:, None] + time) ** 2 + 4
    kernel = np.log1p(4 * k[:, None] * k / (rest + (k[:, None] - k) ** 2)) / (4 * k[:, None] * k)
    vector = np.ones(len(k))
    for _ in range(30):
        vector = kernel @ (weights * vector) / vector[0]
    found = crossed((0.8, 1.2), beta=2).inverse_eigenvalues(0.5j)
    assert complex(found) == pytest.approx(1 / vector[0], rel=1e-4)


def test_a_quark_and_a_diquark_scatter():
    model = crossed((0.8, 1.2))
    assert model.inelasticity([0.1, 0.3]).value == pytest.approx(1, abs=1e-8)
    waves = [(2 * l + 1) * model.partial_wave(1.03j, l=l, rtol=1e-6).value for l in range(12)]
    summed = np.polynomial.legendre.legval(-0.6, waves)
    assert complex(model.amplitude(1.03j, -0.6, rtol=1e-6)) == pytest.approx(summed, rel=1e-5)
    on_shell = 0.8 * 0.8 - ((1.44 - 0.64) / 2.06) ** 2
    born = model.amplitude(1.03j, -1, c=1e-9, rtol=1e-6).value
    assert born == pytest.approx(16e-9 * np.pi**2 / on_shell, rel=1e-6)


def test_a_crossed_exchange_that_goes_on_shell_is_refused():
    with pytest.raises(ss.InaccessibleError, match="on shell"):
        crossed((0.5, 1.5), beta=0.6).partial_wave(1.05j)
    with pytest.raises(ValueError, match="harmonic"):
        crossed((1, 1)).inverse_eigenvalues(0.5j, method="direct")
    with pytest.raises(ValueError, match="use a Model"):
        ss.FermionScalar([ss.Exchange(beta=1, c=1, crossed=True)])


@pytest.mark.parametrize("a", [3, 5, 7])
def test_the_scattering_length_is_taken_exactly_at_threshold(a):
    """A rounding error in the energy would move it by the root of that."""
    three, k = ss.ThreeBosons(a=a), 1e-5 / a
    expected = -np.tan(three.phase_shift(k).value) / k
    assert float(three.scattering_length()) == pytest.approx(expected, rel=2e-8)
