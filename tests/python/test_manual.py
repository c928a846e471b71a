"""Every example in the README, the manual and the docstrings runs."""

import ast
import doctest
import importlib
import re
import shlex
import shutil
from pathlib import Path

import matplotlib
import matplotlib.pyplot
import numpy as np
import pytest

import secondsheet as ss
from secondsheet._cli import main

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
SOURCES = [path for path in sorted((ROOT / "python").rglob("*.py")) if b">>> " in path.read_bytes()]
BLOCK = re.compile(r"^```(python|console)\n(.*?)^```", re.MULTILINE | re.DOTALL)

matplotlib.use("agg")


@pytest.mark.parametrize(
    "page", [p for p in PAGES if BLOCK.search(p.read_text("utf-8"))], ids=lambda p: p.name
)
def test_page(page, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    namespace = {"__name__": "manual"}
    for language, code in BLOCK.findall(page.read_text("utf-8")):
        if language == "python":
            exec(compile(code, str(page), "exec"), namespace)
        for command in re.findall(r"^\$ secondsheet (.*)", code, re.MULTILINE):
            assert main(shlex.split(command, comments=True)) == 0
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
