import json

import numpy as np
import pytest
from places import EXAMPLES

import secondsheet as ss
from secondsheet._cli import main
from secondsheet._systems.files import model_text


@pytest.fixture
def load(tmp_path):
    def load(text, encoding="utf-8"):
        (tmp_path / "model.toml").write_bytes(text.encode(encoding))
        return ss.load_model(tmp_path / "model.toml")

    return load


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_encoding_and_line_ends_make_no_difference(load, encoding, end):
    assert load(f"# Peña{end}beta = 4{end}c = 3", encoding) == ss.Model(beta=4, c=3)


@pytest.mark.parametrize(
    "model",
    [
        ss.Model(beta=0.1),
        ss.Model(beta=1, c=2, identical=False, partition=0.3),
        ss.Model(beta=1, propagators=[ss.Propagator([1, 4], [1, -0.5]), ss.Propagator(2)]),
        *map(ss.load_model, sorted(EXAMPLES.glob("*.toml"))),
    ],
)
def test_a_model_survives_its_text(load, model):
    assert load(model_text(model)) == model


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("betta = 4", "'betta'; did you mean 'beta'"),
        ("[[exchange]]\nbeta = 4", "did you mean 'exchanges'"),
        ("[[exchanges]]\nbeta = 4\nmasses = [1, 2]", "number 1: .*'masses'; move it above"),
        ("[[exchanges]]\nbeta = 4\nc = 1\n[[exchanges]]\nmass = '1'", "number 2: mass must be"),
        ("beta = '4'", "beta must be a real number"),
        ("beta = 4\nc = nan", "c must be"),
        ("beta = 4\nidentical = 1", "identical must be"),
        ("beta = 4\nmasses = 1", "masses must be a pair"),
        ("exchanges = [1]", "exchanges must be tables"),
        ("beta = 1\n[propagators]\npoles = ['1+0.3i']", "poles has 1.0.3j without its conjugate"),
        ("beta = 1\n[propagators]\npoles = [true]", "poles must hold numbers"),
        ("beta = 1\n[propagators]\nresidues = [1]", "poles is missing"),
        ("beta = 1\nc = 1,5", "line 2.*'c = 1,5'"),
        ("", "needs beta"),
        pytest.param("c = " + "[\n" * 5000, "nested too deeply", id="nested"),
        pytest.param("c" + ".c" * 5000 + " = 1", "line 1 is longer", id="line"),
        pytest.param("\n" * 100_001, "limit of 100,000 bytes", id="bytes"),
    ],
)
def test_faults_name_their_key(load, text, message):
    with pytest.raises(ValueError, match=f"model.toml.*{message}"):
        load(text)


@pytest.mark.parametrize(
    ("name", "mass"),
    [("deuteron", 938.272 + 939.565 - 2.2246), ("unequal_masses", 1.6), ("complex_poles", 1.4)],
)
def test_examples_have_the_states_that_they_claim(name, mass):
    model = ss.load_model(EXAMPLES / f"{name}.toml")
    inverse = model.inverse_eigenvalues(model.sqrt_t(mass=mass), count=2, rtol=1e-6).value
    assert np.abs(inverse / model.c - 1).min() < 1e-4


def test_the_barrier_example_has_its_resonance():
    model = ss.load_model(EXAMPLES / "barrier_resonance.toml")
    k = np.linspace(0.3, 0.6, 10)
    wave = model.partial_wave(1j * np.sqrt(1 + k**2), rtol=1e-7).value.conj()
    assert np.abs(ss.Schlessinger(k, wave).poles() - (0.439 - 0.031j)).min() < 1e-3


def test_commands_take_a_model_file(tmp_path, capsys):
    (tmp_path / "m.toml").write_text("beta = 4\nc = 1")
    command = ["amplitude", "--model", str(tmp_path / "m.toml"), "--sqrt-t", "0.5i", "--json"]
    assert main([*command, "--c", "3"]) == 0
    assert json.loads(capsys.readouterr().out)[0]["value"][0] == pytest.approx(44.8437692559)
    assert main([*command, "--beta", "3"]) == 2


def test_numbers_copied_from_a_paper(tmp_path):
    file = tmp_path / "model.toml"
    text = 'system = "channels"\nmasses = [[1, 1], [2, 2]]\nnames = ["K−p", "0–"]  # −\n'
    file.write_text(text + "[[exchanges]]\nbeta = 3\nc = [[−1, 2e−1], [0.2, –3]]", "utf-8")
    model = ss.load_model(file)
    assert (model.names, model.exchanges[0].c) == (("K−p", "0–"), ((-1, 0.2), (0.2, -3)))
    file.write_text("beta = 1\nunits = “MeV”", "utf-8")
    with pytest.raises(ValueError, match=r"line 2.*left double quotation mark"):
        ss.load_model(file)


def test_a_meson_is_in_gev(tmp_path):
    file = tmp_path / "meson.toml"
    text = 'system = "meson"\njpc = "0-+"\ninteraction = "gaussian"\n[[quarks]]\nmass = 0.005'
    file.write_text('units = "GeV"\n' + text)
    assert ss.load_model(file).units == "GeV"
    file.write_text('units = "MeV"\n' + text)
    with pytest.raises(ValueError, match='must be "GeV" for quarks'):
        ss.load_model(file)
