import io
import json

import numpy as np
import pytest
from matplotlib.figure import Figure

import secondsheet as ss
from secondsheet import plots
from secondsheet._cli import main
from secondsheet._figures import FIGURES
from secondsheet.plots._canvas import NUMBERS

PAPER = ss.Model(beta=4, c=3)
GENERAL = ss.Model(
    exchanges=[ss.Exchange(beta=1.5, c=-1), ss.Exchange(beta=3, c=6)], masses=(1.2, 0.8)
)


def axes(**settings):
    return Figure().add_subplot(**settings)


@pytest.mark.parametrize("model", [PAPER, GENERAL], ids=["paper", "general"])
def test_curves_are_the_model_s_values(model):
    heights, k = np.array([0.5, 1.1]), [0.1, 0.3]
    ax = axes()
    assert plots.eigenvalues(model, real=0.1, imag=heights, count=1, part="imag", ax=ax) is ax
    exact = model.inverse_eigenvalues(0.1 + 1j * heights).value[:, 0]
    np.testing.assert_allclose(ax.lines[0].get_ydata(), exact.imag, rtol=1e-2)
    drawn = plots.phase_shifts(model, k, ax=axes()).lines[0].get_ydata()
    np.testing.assert_allclose(drawn, np.degrees(model.phase_shift(k).value), rtol=1e-3)
    x, y = plots.argand(model, k, ax=axes()).lines[1].get_data()
    np.testing.assert_allclose(np.hypot(x, y - 0.5), 0.5, atol=1e-4)


@pytest.mark.parametrize("model", [PAPER, GENERAL], ids=["paper", "general"])
def test_surface_has_the_solver_s_second_sheet(model):
    ax = plots.surface(model, width=0.2, height=1.2, points=3, ax=axes(projection="3d"))
    numbers = NUMBERS[ax]["f_0"]
    exact = model.partial_wave(numbers["sqrt_t"], sheet=2, rtol=1e-5, on_error="nan").value
    assert np.isfinite(exact).any()
    np.testing.assert_allclose(numbers["second_sheet"].value, exact, rtol=1e-2)


def test_the_sheets_join_in_the_threshold_plane():
    ax = plots.threshold_plane(PAPER, width=1e-3, height=0.8, points=2, ax=axes())
    first, second = (
        item.get_array() for item in ax.collections if hasattr(item, "get_coordinates")
    )
    np.testing.assert_allclose(first[:, 0], second[:, 0], atol=0.5)
    assert np.abs(first).min() > 5


def test_inaccessible_points_are_masked():
    model, grid = ss.Model(beta=0.5, c=1), {"width": 2, "height": 2, "points": 3, "rtol": 0.01}
    ax = plots.surface(model, ax=axes(projection="3d"), **grid)
    missing = np.isnan(NUMBERS[ax]["f_0"]["first_sheet"].value)
    assert missing.any()
    assert not ax.collections
    mesh = plots.phase_portrait(model, ax=axes(), **grid).collections[0]
    assert np.array_equal(np.ma.getmaskarray(mesh.get_array()), missing)


@pytest.mark.parametrize("label", [r"$\nonsense{$ 5%", "_hidden"])
def test_a_user_s_label_stays_text(label):
    ax = plots.phase_shifts(PAPER, [0.1, 0.2], label=label, ax=axes())
    ax.figure.savefig(io.BytesIO())
    (text,) = ax.get_legend().get_texts()
    assert text.get_text().replace(r"\$", "$").endswith(label)


@pytest.mark.parametrize(
    ("call", "name"),
    [
        (lambda: plots.eigenvalues(4), "model"),
        (lambda: plots.vertex(PAPER, part="phase"), "part"),
        (lambda: plots.surface(PAPER, points=2, ax=axes()), "3d"),
        (lambda: plots.phase_portrait(PAPER, points=10**6), "points"),
        (lambda: plots.trajectory([None], labels=[1, 2]), "labels"),
        (lambda: plots.rvp_regions([1j]), "regions"),
    ],
)
def test_bad_arguments_are_named(call, name):
    with pytest.raises((ValueError, TypeError), match=name):
        call()


def test_rvp_scatter_marks_the_bound_state():
    ax = plots.rvp_scatter(PAPER.replace(c=8), [(0.05 + 0.6j, 0.4 + 0.9j)], ax=axes())
    assert ax.patches[0].center == pytest.approx((0, 0.83562177), abs=1e-5)


def test_figures_come_with_their_numbers(tmp_path, capsys):
    # The continuation takes as long as all the others together.
    names = [name for name in FIGURES if name != "rvp"]
    only = [word for name in names for word in ("--only", name)]
    assert main(["figures", "--out", str(tmp_path / "new"), "--dpi", "30", "--json", *only]) == 0
    assert [row["name"] for row in json.loads(capsys.readouterr().out)] == names
    panels = {}
    for name in names:
        assert (tmp_path / "new" / f"{name}.png").read_bytes().startswith(b"\x89PNG")
        panels[name] = json.loads((tmp_path / "new" / f"{name}.json").read_text())["panels"]
        assert panels[name]
    (ground,) = panels["eigenvalues-below-threshold"][1]["data"].values()
    ends = np.array(ground["values"]["value"])[0, [0, -1], 0, 0]
    np.testing.assert_allclose(ends, [10.8111130, 5.0754484], rtol=1e-7)
    virtual = panels["pole-trajectory"][0]["data"]["sheet 2"]
    assert virtual["label"] == list("12345")
    assert virtual["sqrt_t"][0] == pytest.approx([0, 0.43233503], abs=1e-5)


@pytest.mark.parametrize("words", [[], ["--list", "--only", "6"], ["--out", __file__]])
def test_figures_refuses_bad_input_in_one_line(words, capsys):
    assert main(["figures", *words]) == 2
    assert capsys.readouterr().err.count("\n") == 1
