"""Tables keep their columns, their labels and their units."""

import csv
import io
import json
import pickle
import random
import shutil
import subprocess

import numpy as np
import pytest
from places import EXAMPLES

import secondsheet as ss
from secondsheet._cli import main


def output(capsys, command):
    assert main(command.split()) == 0
    return capsys.readouterr().out


def rows_of(capsys, command):
    return list(csv.DictReader(io.StringIO(output(capsys, f"{command} --csv"))))


@pytest.mark.parametrize(
    ("command", "column", "values"),
    [
        ("trajectory --beta 4 --c 8 9 --to 8.5", "start_c", [8, 9]),
        ("trajectory --beta 4 --c 8 9 --vary beta --to 4.1", "c", [8, 9]),
        ("trajectory --beta 3.9 4 --c 8 --vary beta --to 4.1", "start_beta", [3.9, 4]),
        ("structure --beta 0.5 --c 1.5 2 --q2 1 --x 0.5 --k-perp 0 --rtol 1e-3", "c", [1.5, 2]),
        *(
            (f"{command} --model {EXAMPLES}/deuteron.toml --c 1 1.1 --rtol 1e-4", "c", [1, 1.1])
            for command in (
                "poles --sheet 1 --window 0 0 0.9 1",
                "phase-shifts --k 0.1",
                "amplitude --sqrt-t 1.01i",
                "effective-range",
                "wave-function --sheet 1 --k 0",
            )
        ),
    ],
)
def test_each_value_of_a_flag_stands_in_its_rows(capsys, command, column, values):
    assert sorted({float(row[column]) for row in rows_of(capsys, command)}) == values


def test_a_header_does_not_depend_on_what_was_found(capsys):
    for model in "--beta 4 --c 8", f"--model {EXAMPLES}/f0.toml --c 1.3 --rtol 1e-3":
        some, none = (
            rows_of(capsys, f"poles {model} --sheet 1 --window 0 0.001 {span}")
            for span in ("0.05 0.99", "0.01 0.02")
        )
        assert (list(some[0]), none[0]["kind"]) == (list(none[0]), "none")
    model = ss.Model(beta=4, c=8, units="GeV")
    some, none = (model.poles(sheet=1, window=((0, 0), (0, top))) for top in (1, 0.1))
    for one, other in (some, none), (model.table(some), model.table(none)):
        assert one.to_csv().splitlines()[0] == other.to_csv().strip()
        assert list(one.to_pandas()) == list(other.to_pandas())
    followed = model.trajectory(some[0], c=[9])
    header = followed.to_csv().splitlines()[0]
    followed[0] = None
    assert followed.to_csv().splitlines()[0] == header
    assert ss.Estimate(np.empty(0, complex), 0).to_csv(k=[]).startswith('"k","value_re"')


@pytest.mark.parametrize("name", ["text", "value", "error", "converged", "value_re", "kind"])
def test_no_column_of_the_user_is_overwritten(name):
    for item in ss.Estimate([1j], 0.1), ss.Model(beta=4, c=8).poles(sheet=1):
        (row,) = csv.DictReader(io.StringIO(item.to_csv(**{name: ["mine"]})))
        assert row[name] == item.to_pandas(**{name: ["mine"]})[name].item() == "mine"
        assert len(row) >= len(item.to_csv().splitlines()[0].split(","))
        assert item.to_xarray(**{name: ["mine"]})[name].item() == "mine"


def test_a_trajectory_keeps_its_labels_however_it_is_rearranged():
    model = ss.Model(beta=4, c=8)
    followed = model.trajectory(model.poles()[0], c=[3, 13, 8])
    kinds = {3: "virtual", 8: "bound", 13: "tachyon"}
    for change in (
        lambda own: own.sort(key=lambda pole: pole.kind),
        list.reverse,
        random.Random(1).shuffle,
        lambda own: own.pop(0),
    ):
        change(followed)
        table = model.table(pickle.loads(pickle.dumps(followed)))
        assert table["kind"] == [kinds[c] for c in table["c"]] == [own.kind for own in followed]


LATEX_SAMPLES = {
    "x": [1e-5, -2.5e20, np.inf, np.nan, -3, 1e-7j],
    "name": ["1--", "[a]*", "K̄N → πΣ", "0⁻⁺ γ₅", 'a_b^c ~ 5% <&> "q"', "!`x'' \t\\"],
}


def latex_tables():
    found = ss.Estimate([1e-9, 1e12j, 1, np.nan, 2, 3], [1e-12, 1e5, np.inf, np.nan, 0, 0.1], False)
    nothing = ss.Model(beta=4, c=1).poles(sheet=1)
    return [found.to_latex(index=range(6)), ss.Table([]).to_latex(), nothing.to_latex()] + [
        found.to_latex(**{name: cells}) for name, cells in LATEX_SAMPLES.items()
    ]


def test_latex():
    text = "\n".join(latex_tables())
    for good in r"$1\times10^{-5}$", "1-{}-", r"$-2.5\times10^{20}$", r"\={K}N $\to$ $\pi$", "$-3$":
        assert good in text
    assert text.isascii()
    assert "{tabular}{}" not in text


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_latex_compiles_with_no_package(tmp_path):
    parts = [r"\documentclass{article}\begin{document}", *latex_tables(), r"\end{document}"]
    (tmp_path / "tables.tex").write_text("\n\n".join(parts))
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "tables.tex"]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert run.returncode == 0, run.stdout


def test_a_table_of_a_trajectory_in_a_mass_agrees_with_a_direct_solve():
    f0, near = ss.load_model(EXAMPLES / "f0.toml"), {"sheet": "II", "rtol": 1e-6}
    (resonance,) = f0.poles(window=((0.01, 0.1), (3.4, 3.7)), **near)
    followed = f0.trajectory(resonance, mass_1=[150], rtol=1e-6)
    for own in followed, followed[0], list(followed):
        assert float(f0.table(own)["mass [MeV]"][0]) == pytest.approx(967.23, abs=0.01)
    heavier = f0.replace(mass_1=150)
    direct = heavier.table(heavier.poles(window=((0.1, 0.2), (3.1, 3.3)), **near))
    assert float(direct["width [MeV]"][0]) == pytest.approx(float(f0.table(own)["width [MeV]"][0]))
    model = ss.Model(beta=4, c=8, masses=(100, 200), units="MeV")
    heavier, followed = (
        model.replace(masses=(300, 200)),
        model.trajectory(model.poles()[0], mass_1=[300]),
    )
    assert float(model.table(followed)["mass [MeV]"][0]) == pytest.approx(
        float(heavier.table(heavier.poles(sheet=1))["mass [MeV]"][0])
    )


def test_what_is_given_in_mev_stays_when_other_numbers_change():
    def in_mev(model):
        return [
            own * model.unit for term in model.exchanges for own in (term.beta, term.cutoff or 0)
        ]

    f0 = ss.load_model(EXAMPLES / "f0.toml")
    assert in_mev(f0.replace(mass_1=150, beta_1=775 / 150)) == pytest.approx([775, 0, 892, 0])
    assert in_mev(f0.replace(cutoff_1=10).replace(mass_1=150)) == pytest.approx([775, 1380, 892, 0])
    model = ss.Model(exchanges=[ss.Exchange(mass=138, cutoff=1000)], masses=(900, 900))
    assert in_mev(model.replace(masses=(500, 500), beta=0.5)) == pytest.approx([250, 1000])


def test_json_has_one_unit(capsys):
    command = f"poles --model {EXAMPLES}/f0.toml --sheet II --window 0.01 0.1 3.4 3.7 --rtol 1e-4"
    (found,), row = json.loads(output(capsys, f"{command} --json")), rows_of(capsys, command)[0]
    (pole,) = found["poles"]
    assert (found["unit"], found["units"], pole["masses"][0]) == (138, "MeV", [1, 1])
    mass, width = [float(row["mass_re"]), float(row["mass_im"])], float(row["partial_width"])
    for ending, unit in ("", 138), (" [MeV]", 1):
        assert unit * np.array(pole["mass" + ending]) == pytest.approx(mass)
        assert unit * pole["partial_widths" + ending]["value"][0] == pytest.approx(width)


def test_three_bosons_have_a_mass_in_their_units(capsys, tmp_path):
    with pytest.raises(ValueError, match="particle_mass"):
        ss.ThreeBosons(a=-1.5, units="MeV")
    light = ss.ThreeBosons(a=-1.5, particle_mass=1, units="GeV")
    assert pickle.loads(pickle.dumps(light.replace(a=5))).in_mev(1) == 1000
    text, file = 'system = "three-bosons"\na = -1.5\nunits = "MeV"\n', tmp_path / "three.toml"
    file.write_text(text)
    with pytest.warns(UserWarning, match="particle_mass"):
        assert ss.load_model(file).units is None
    file.write_text(text + "particle_mass = 939")
    (pole,) = rows_of(capsys, f"poles --model {file} --sheet 1 --rtol 1e-5")
    (scanned,) = rows_of(capsys, f"scan --model {file} --observable mass --rtol 1e-5")
    assert float(scanned["value_re"]) == pytest.approx(float(pole["mass_re"]), rel=1e-5)
    assert float(pole["mass_re"]) == pytest.approx(939 * 2.6050921, rel=1e-5)
