"""The forces between hadrons in files, scans and commands, and what is refused."""

import json
import pickle

import pytest
from places import EXAMPLES

import secondsheet as ss
from secondsheet import BarePole, Contact, Exchange
from secondsheet._cli import main

VECTOR = Exchange(beta=1, c=0.2, cutoff=3, coupling="vector")
BARE = BarePole(mass=2.4, c=0.3, cutoff=2, wave="P3/2")
MATRIX = [[1, 0.5], [0.5, 0.25]]


@pytest.mark.parametrize("name", ["nucleons", "rho", "delta", "dk", "lambda_1405"])
def test_a_model_survives_a_file_and_a_pickle(name, tmp_path):
    model = ss.load_model(EXAMPLES / f"{name}.toml")
    ss.save_model(model, tmp_path / "copy.toml", comment='two\n"lines" = 1\r[[exchanges]]')
    assert ss.load_model(tmp_path / "copy.toml") == model
    assert pickle.loads(pickle.dumps(model)) == model


def test_a_function_is_not_saved(tmp_path):
    model = ss.Model(exchanges=[ss.Kernel(lambda s: 1 / (s + 1), c=1, singularities=[-1])])
    with pytest.raises(ValueError, match="cannot hold a function"):
        ss.save_model(model, tmp_path / "model.toml")
    assert not list(tmp_path.iterdir())


def test_scans_and_trajectories_vary_kappa_and_the_bare_mass():
    model = ss.FermionScalar([VECTOR, BARE])
    where = {"wave": "P3/2", "rtol": 1e-5}
    data = ss.scan(model, "phase_shift", k=0.4, kappa_1=[0, 2], bare_mass_2=2.5, **where)
    other = ss.FermionScalar([VECTOR._with(kappa=2), BARE._with(mass=2.5)])
    assert data.value.values[1] == pytest.approx(float(other.phase_shift(0.4, **where)), 1e-5)

    rho = ss.load_model(EXAMPLES / "rho.toml")
    (moved,) = rho.trajectory(*rho.poles(l=1), bare_mass=[6])
    (fresh,) = rho.replace(exchanges=[rho.exchanges[0]._with(mass=6 * rho.unit)]).poles(l=1)
    assert moved.sqrt_t == pytest.approx(fresh.sqrt_t, 1e-7)


def test_the_command_finds_the_delta(capsys):
    assert main(["poles", "--model", str(EXAMPLES / "delta.toml"), "--wave", "P3/2", "--json"]) == 0
    pole, *_ = json.loads(capsys.readouterr().out)[0]["poles"]
    assert pole["mass [MeV]"] == pytest.approx([1210, -50], abs=0.01)


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (lambda: ss.Model(exchanges=[VECTOR._with(cutoff=None)]), "with a cutoff"),
        (lambda: ss.FermionScalar([ss.Gaussian(width=1, c=1, coupling="vector")]), "with a cutoff"),
        (lambda: ss.Fermions([VECTOR._with(cutoff=None, kappa=1)]), "with a cutoff"),
        (lambda: ss.Fermions([Exchange(beta=1, c=1, coupling="pseudovector")]), "with a cutoff"),
        (lambda: ss.Model(exchanges=[VECTOR._with(kappa=1)]), "kappa"),
        (lambda: Exchange(beta=1, c=1, cutoff=2, kappa=1), "kappa"),
        (lambda: ss.FermionScalar([VECTOR._with(coupling="pseudovector")]), "needs Fermions"),
        (lambda: ss.FermionScalar([VECTOR._with(isovector=True)]), "isovector"),
        (lambda: ss.Fermions([VECTOR._with(isovector=True)], masses=(1, 2)), "equal mass"),
        (lambda: ss.Fermions([Contact(c=1, cutoff=2)]), "needs its wave"),
        (lambda: ss.Model(exchanges=[BARE]), "takes l"),
        (lambda: ss.Model(exchanges=[Contact(c=1, cutoff=2, l=1)], identical=True), "odd l"),
        (lambda: ss.Model(exchanges=[Contact(c=1, cutoff=2)], masses=(938, 938)), "units of the"),
        (lambda: ss.Model(exchanges=[VECTOR]).partial_wave(1.1j, method="direct"), "direct"),
        (lambda: ss.Model(exchanges=[VECTOR]).bound_state(mass=1.9), "exchange"),
        (lambda: ss.CoupledChannels([(1, 1)] * 2, [BARE._with(c=MATRIX)]), "takes l"),
    ],
)
def test_refusals(make, words):
    with pytest.raises(ValueError, match=words):
        make()


def test_an_energy_past_the_form_factor_is_refused():
    model = ss.Model(exchanges=[Contact(c=1, cutoff=1)])
    with pytest.raises(ss.InaccessibleError, match="raise the cutoff"):
        model.partial_wave(2.1j)
