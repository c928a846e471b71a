"""Seeded damage to valid input gives a result or a clear refusal, never a traceback."""

import argparse
import cmath
import random

from places import EXAMPLES

import secondsheet as ss
from secondsheet._cli import main
from secondsheet._cli.options import complex_value, real_value
from secondsheet._cli.scan import axis_values

PIECES = [
    *" \t\n\r,;:.+-=*^`#%!|\"'()[]{}ijIeEdD019_\0\ufeff\N{MINUS SIGN}²٣",
    *("nan", "inf", "1e999", "1e-320", "1e300", "true", "9" * 400, "1979-05-27", "[[", "\n\n"),
]
TABLES = [
    "z,f\n0.5,1.5\n2,-3\n4,1e-3\n",
    "# x Re(f) Im(f)\n0.5 1.0D0 2\n1 2.*^-3 4\n",
    "title\n0,5;1,5\n2;-3\n",
    "(0.5,1)\t1 + 2i\n(1,0)\t3j\n",
]


def damaged(texts, count):
    generator = random.Random(0)
    for _ in range(count):
        text = generator.choice(texts)
        for _ in range(generator.randint(1, 3)):
            start = generator.randint(0, len(text))
            end = start + generator.choice([0, 0, 1, 1, 5])
            text = text[:start] + generator.choice(["", *PIECES]) + text[end:]
        yield text


def test_data_files(tmp_path, capsys, recwarn):
    path, statuses = tmp_path / "data.txt", set()
    for text in damaged(TABLES, 400):
        path.write_bytes(text.encode())
        statuses.add(status := main(["rvp", str(path), "--json"]))
        lines = capsys.readouterr().err.splitlines()
        assert not any("encountered in" in line for line in lines), text
        assert status == 0 or (len(lines) == 1 and "data.txt" in lines[0]), text
    assert statuses == {0, 2}


def test_model_files(tmp_path):
    examples = sorted((EXAMPLES).glob("*.toml"))
    texts = [example.read_text("utf-8").partition("\n\n")[2] for example in examples]
    path, outcomes = tmp_path / "model.toml", set()
    for text in (*texts, *damaged(texts, 2000)):
        path.write_bytes(text.encode())
        try:
            outcomes.add(type(ss.load_model(path)))
        except ValueError as error:
            outcomes.add(str(error).startswith(str(path)))
    assert outcomes == {
        ss.Model,
        ss.Fermions,
        ss.qcd.Meson,
        ss.CoupledChannels,
        ss.FermionScalar,
        ss.qcd.Flavours,
        ss.qcd.Baryon,
        ss.ThreeBosons,
        True,
    }


def test_numbers_on_the_command_line():
    outcomes = set()
    for text in damaged(["0.2+1.2i", "-1e-3", "1 + 2j", "0:1i:3"], 3000):
        for parse in (complex_value, real_value, axis_values):
            try:
                value = parse(text)
            except argparse.ArgumentTypeError:
                outcomes.add("refused")
            else:
                outcomes.add(isinstance(value, tuple) or cmath.isfinite(value))
    assert outcomes == {"refused", True}
