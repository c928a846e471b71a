"""Every system has the same methods, and every command, plot and scan takes every system."""

import inspect

import matplotlib
import matplotlib.pyplot
import numpy as np
import pytest

import secondsheet as ss
from secondsheet import Exchange, plots, qcd
from secondsheet._cli import main
from secondsheet._scan.plan import OBSERVABLES
from secondsheet._systems.files import model_text
from secondsheet.plots._canvas import NUMBERS

matplotlib.use("agg")
QUARK = qcd.PoleQuark(qcd.Gaussian(strength=10), [0.3])
SYSTEMS = {
    "scalars": ss.Model(beta=2, c=3),
    "channels": ss.CoupledChannels([(1, 1), (1.2, 1.2)], [Exchange(beta=2, c=[[3, 1], [1, 1]])]),
    "fermions": ss.Fermions([Exchange(beta=1, c=0.8, cutoff=3)]),
    "fermion-scalar": ss.FermionScalar([Exchange(beta=1, c=1.2, cutoff=3)]),
    "three bosons": ss.ThreeBosons(a=3),
    "meson": qcd.Meson(QUARK, QUARK, "0-+"),
}
SCATTERING = set(SYSTEMS) - {"meson"}
TWO_BODY = {"scalars", "fermions", "fermion-scalar"}
PARAMETER = {"three bosons": ("inverse_a", 0.34), "meson": ("strength", 10.1)}
ROUGH = {"rtol": 1e-3}
every_system = pytest.mark.parametrize("name", SYSTEMS)
every_scattering_system = pytest.mark.parametrize("name", sorted(SCATTERING))


def parameter(name):
    return PARAMETER.get(name, ("c", 1.01 * SYSTEMS[name].c))


def energy(name):
    """One at which a partial wave is in reach."""
    return 1.44j if name == "three bosons" else 0.3j if name == "meson" else 1.05j


@pytest.fixture(autouse=True)
def _close_figures():
    yield
    matplotlib.pyplot.close("all")


@pytest.mark.parametrize(
    "method",
    [
        "inverse_eigenvalues",
        "eigenvalue_curves",
        "poles",
        "trajectory",
        "bethe_salpeter_amplitude",
        "partial_wave",
        "s_matrix",
        "phase_shift",
        "inelasticity",
        "cross_section",
        "scattering_length",
        "effective_range",
    ],
)
def test_a_method_is_written_once(method):
    owners = SYSTEMS if hasattr(qcd.Meson, method) else SCATTERING
    (function,) = {getattr(type(SYSTEMS[name]), method) for name in owners}
    ways = {"k", "mass", "lab_energy"}
    assert ways & inspect.signature(function).parameters.keys() in (set(), ways)


@every_system
def test_poles_eigenvalues_and_trajectories_agree(name):
    model = SYSTEMS[name]
    poles = model.poles(sheet=1, window=((0, 0), (0.05, 0.5 if name == "meson" else 1.2)), **ROUGH)
    pole = next(pole for pole in poles if pole.kind == "bound")
    curves = model.eigenvalue_curves([0.99 * pole.sqrt_t, pole.sqrt_t], 2, **ROUGH).value
    assert np.abs(curves[1] / model.c - 1).min() < 3e-3
    key, value = parameter(name)
    (moved,) = model.trajectory(pole, **{key: [value]}, **ROUGH)
    other = model.replace(**{key: value})
    found = other.inverse_eigenvalues(moved.sqrt_t, 2, **ROUGH).value
    assert np.abs(found / other.c - 1).min() < 3e-3
    drawn = NUMBERS[plots.trajectory([pole, moved])].values()
    assert [z for sheet in drawn for z in sheet["sqrt_t"]] == [pole.sqrt_t, moved.sqrt_t]


@every_scattering_system
def test_the_observables_of_scattering_agree(name):
    model, fine = SYSTEMS[name], {"rtol": 1e-6}
    mass = sum(model._particles()) + 0.01
    k = model.momentum(mass=mass)
    delta = float(model.phase_shift(k, **fine))
    lab_energy = (mass**2 - sum(model._particles()) ** 2) / (2 * model._particles()[1])
    for given in {"k": k}, {"mass": mass}, {"lab_energy": lab_energy}:
        assert model.s_matrix(**given, **fine).value[0, 0] == pytest.approx(
            np.exp(2j * delta), 1e-5
        )
        assert float(model.inelasticity(**given, **fine)) == pytest.approx(1)
    f = model.partial_wave(model.sqrt_t(mass=mass), **fine).value.flat[0]
    assert np.conj(f) == pytest.approx(8 * np.pi * mass / (k / np.tan(delta) - 1j * k), 1e-4)
    weight = {"scalars": 2, "fermions": 0.25}.get(name, 1)
    sigma = model.cross_section(k, **model._labels() or {"l": 0}, **fine)
    assert float(sigma) == pytest.approx(weight * 4 * np.pi * (np.sin(delta) / k) ** 2, 1e-4)
    assert float(model.cross_section(1e-4, **model._labels() or {"l": 0}, **ROUGH)) > 0
    assert float(model.cross_section(k, **ROUGH)) > 0.999 * float(sigma)
    a, r = (float(own(rtol=1e-4)) for own in (model.scattering_length, model.effective_range))
    cotangent = 0.01 / np.tan(float(model.phase_shift(0.01)))
    assert (cotangent + 1 / a) / (0.5 * 0.01**2) == pytest.approx(r, rel=2e-2)


COMMANDS = {
    "poles --sheet 1 --window 0 0 0.1 0.3": set(SYSTEMS),
    "eigenvalues --sqrt-t 0.3i --count 1": set(SYSTEMS),
    "amplitude --sqrt-t {energy}": SCATTERING,
    "amplitude --sqrt-t {energy} --vertex": {"scalars"},
    "amplitude --sqrt-t {energy} --cos-theta 0": {"scalars"},
    "phase-shifts --k 0.1": SCATTERING,
    "effective-range": SCATTERING,
    "trajectory --sheet 1 --vary {key} --to {value}": set(SYSTEMS),
    "wave-function --sheet 1 --k 0.5": set(SYSTEMS),
    "contour --sqrt-t 0.2+1.1i": TWO_BODY,
    "scan --observable inverse_eigenvalues --sqrt-t 0.3i": set(SYSTEMS),
    "structure --q2 1 --x 0.5 --k-perp 0": {"scalars"},
    "mesons": {"meson"},
}


@every_system
@pytest.mark.parametrize("command", COMMANDS)
def test_a_command_works_or_refuses_in_one_line(command, name, tmp_path, capsys):
    (path := tmp_path / "model.toml").write_text(model_text(SYSTEMS[name]), "utf-8")
    key, value = parameter(name)
    words = command.format(energy=energy(name), key=key, value=value).split()
    status = main([*words, "--model", str(path), *["--rtol", "1e-3"] * (words[0] != "contour")])
    out, err = capsys.readouterr()
    if name in COMMANDS[command]:
        assert (status, err) == (0, "")
        assert len(out.splitlines()) > 1
    else:
        assert (status, out, len(err.splitlines())) == (2, "", 1)


def works_or_refuses(works, solve):
    if works:
        return solve()
    with pytest.raises((TypeError, ValueError), match=r"\A[^\n]*(model|beta)[^\n]*\Z"):
        solve()
    return None


GRID = {"points": 3, "width": 0.03, "height": 1.7}
PLOTS = {
    "eigenvalues": ({"imag": [0.2, 0.3], "count": 1}, set(SYSTEMS)),
    "vertex": ({"imag": [0.2, 0.3]}, {"scalars"}),
    "bands": ({"beta": [1, 2], "count": 1}, TWO_BODY | {"channels"}),
    "phase_shifts": ({"k": [0.05, 0.1]}, SCATTERING),
    "argand": ({"k": [0.05, 0.1]}, SCATTERING),
    "surface": (GRID, SCATTERING),
    "phase_portrait": (GRID, SCATTERING),
    "threshold_plane": ({"points": 2, "width": 0.2, "height": 0.2}, SCATTERING),
    "line_shapes": ({"masses": [2.1, 2.5]}, {"channels"}),
    "uniformised_poles": ({"poles": []}, {"channels"}),
}


@every_system
@pytest.mark.parametrize("plot", PLOTS)
@pytest.mark.filterwarnings("ignore::secondsheet.AccuracyWarning")
def test_a_plot_works_or_refuses_in_one_line(plot, name):
    keywords, able = PLOTS[plot]
    ax = works_or_refuses(name in able, lambda: getattr(plots, plot)(SYSTEMS[name], **keywords))
    assert ax is None or ax.lines or ax.collections


@every_system
@pytest.mark.parametrize("observable", [key for key, own in OBSERVABLES.items() if not own.charge])
def test_a_scan_works_or_refuses_in_one_line(observable, name):
    model = SYSTEMS[name]
    able = {
        "amplitude": {"scalars"},
        "vertex": {"scalars"},
        "mixing_angle": {"fermions"},
        "critical_couplings": TWO_BODY,
        "mass": {"three bosons", "meson"},
        "decay_constant": {"meson"},
        "inverse_eigenvalues": set(SYSTEMS),
        "poles": set(SYSTEMS),
    }.get(observable, SCATTERING)
    axes = {"cos_theta": 0} if observable == "amplitude" else {}
    if ways := OBSERVABLES[observable].energies[0]:
        axes |= {"sqrt_t": [energy(name)]} if ways == ("sqrt_t",) else {"lab_energy": [0.02]}
    data = works_or_refuses(name in able, lambda: ss.scan(model, observable, **axes, **ROUGH))
    assert data is None or data.converged.all()
