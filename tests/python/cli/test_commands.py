"""The commands that solve the model."""

import json
import subprocess
import sys

import pytest

from secondsheet._cli import main


def as_json(capsys, command):
    assert main([*command.split(), "--json"]) == 0
    return json.loads(capsys.readouterr().out, parse_constant=pytest.fail)


def test_main_job(capsys):
    found = as_json(capsys, "poles --beta 4 --c 1 3 8")
    assert [[pole["kind"] for pole in row["poles"]] for row in found] == [
        ["virtual"],
        ["virtual"],
        ["bound"],
    ]
    assert found[0]["poles"][0]["sqrt_t"] == pytest.approx([0, 0.43233503])
    assert main(["poles", "--beta", "4", "--c", "8"]) == 0
    assert "0.83562176" in capsys.readouterr().out


def test_values(capsys):
    rows = as_json(capsys, "amplitude --beta 4 --c 3 --sqrt-t 0.2+1.2i -0.2+1.2j")
    assert rows[0]["value"] == pytest.approx([38.368253548, -10.7774951979])
    assert rows[1]["value"] == pytest.approx([38.368253548, 10.7774951979])
    rows = as_json(capsys, "eigenvalues --beta 4 --mass 1.68")
    assert [row["value"][0] for row in rows] == pytest.approx([7.96101091, 78.888078, 288.918768])
    (row,) = as_json(capsys, "phase-shifts --beta 0.5 --c 0.38197186342 --k 0.3")
    assert row["value"] == pytest.approx([1.13623798252, 0])


def test_nan_is_null(capsys):
    (row,) = as_json(capsys, "amplitude --beta 0.3 --c 1 --sqrt-t 1.5+1.5i --on-error nan")
    assert (row["value"], row["converged"]) == ([None, None], False)


def test_contour(capsys, tmp_path):
    found = as_json(capsys, f"contour --beta 4 --sqrt-t 0.2+1.2i --plot {tmp_path}/path.png")
    assert (found["region"], found["in_ia"], found["ok"]) == ("III", True, True)
    assert (tmp_path / "path.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    "command",
    [
        "",
        "poles --beta 4",
        "poles --beta -1 --c 1",
        "amplitude --beta 4 --c 1 --sqrt-t nan",
        "amplitude --beta 0.3 --c 1 --sqrt-t 1.5+1.5i",
        "eigenvalues --beta 4 --sqrt-t 1 --l 1",
        "contour --beta 4 --sqrt-t 1i --plot no/such/folder.png",
    ],
)
def test_bad_input_is_one_line(capsys, command):
    assert main(command.split()) == 2
    assert capsys.readouterr().err.count("\n") == 1


def test_closed_pipe_is_quiet():
    command = [sys.executable, "-m", "secondsheet", "eigenvalues", "--beta", "4", "--sqrt-t", "1"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.close()
        assert process.stderr.read() == b""
