"""Every example in the README, the manual and the docstrings runs, and prints what they show."""

import ast
import doctest
import importlib
import re
import shlex
import shutil

import matplotlib
import matplotlib.pyplot
import numpy as np
import pytest
from places import ROOT

import secondsheet as ss
from secondsheet._cli import main

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
SOURCES = [path for path in sorted((ROOT / "python").rglob("*.py")) if b">>> " in path.read_bytes()]
BLOCK = re.compile(r"^```(python|console)\n(.*?)^```(?:\s*^```text\n(.*?)^```)?", re.M | re.S)
NUMBER = re.compile(r"([-+]?\d+(?:\.(\d+))?(?:e([-+]\d+))?)")
ERROR = re.compile(r"± [\d.e+-]+|\(\d+\)")

matplotlib.use("agg")


def assert_shows(shown, printed):
    """The words are the same. Errors depend on the machine, and with them the last two digits."""
    shown, printed = (ERROR.sub("±", text) for text in (shown, printed))
    words = ["".join(NUMBER.sub("#", text).split()) for text in (shown, printed)]
    assert words[0] == words[1], printed
    for pair in zip(NUMBER.findall(shown), NUMBER.findall(printed), strict=True):
        one, other = (float(number) for number, *_ in pair)
        digit = max(10.0 ** (int(power or 0) - len(decimals)) for _, decimals, power in pair)
        uncertain = max(len(decimals) for _, decimals, _ in pair) > 4
        assert abs(one - other) <= (100 * digit + 1e-7 * abs(one)) * uncertain, printed


@pytest.mark.parametrize(
    "page", [p for p in PAGES if BLOCK.search(p.read_text("utf-8"))], ids=lambda p: p.name
)
def test_page(page, tmp_path, monkeypatch, capsys):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    namespace = {"__name__": "manual"}
    for language, code, shown in BLOCK.findall(page.read_text("utf-8")):
        if language == "python":
            exec(compile(code, str(page), "exec"), namespace)
            printed = capsys.readouterr().out
            if shown:
                assert_shows(shown, printed)
        for command, shown in re.findall(r"^\$ secondsheet (.*)\n((?:(?!\$ ).*\n)*)", code, re.M):
            assert main(shlex.split(command, comments=True)) == 0
            printed = capsys.readouterr().out
            if shown:
                assert_shows(shown, printed)
    matplotlib.pyplot.close("all")


@pytest.mark.parametrize("source", SOURCES, ids=lambda path: path.name)
def test_docstrings(source, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    name = ".".join(source.relative_to(ROOT / "python").with_suffix("").parts)
    names = vars(ss) | {"ss": ss, "np": np} | vars(importlib.import_module(name))
    runner = doctest.DocTestRunner()
    for node in ast.walk(ast.parse(source.read_text("utf-8"))):
        if isinstance(node, ast.Module | ast.ClassDef | ast.FunctionDef):
            text = ast.get_docstring(node) or ""
            runner.run(doctest.DocTestParser().get_doctest(text, names, name, str(source), 0))
    matplotlib.pyplot.close("all")
    assert runner.tries > 0
    assert runner.failures == 0


def test_the_contributors_kernel_is_the_one_that_is_tested():
    page = (ROOT / "docs" / "contributing.md").read_text("utf-8")
    kernel = re.search(r"^```cpp\n(.*?)^```", page, re.MULTILINE | re.DOTALL)[1]
    assert kernel in (ROOT / "tests" / "cpp" / "kernels" / "worked_example.cpp").read_text("utf-8")
