"""The `secondsheet` command. Each subcommand is a module with `configure` and `run`."""

import argparse
import contextlib
import io
import os
import re
import signal
import sys
import threading
import warnings
from collections.abc import Sequence
from importlib import import_module
from typing import Any, NoReturn

from .. import _core
from .._base.errors import InaccessibleError
from .._scan.signals import ignoring_repeats
from .output import Report
from .picture import check_picture, draw
from .several import allow_several, runs

COMMANDS: list[str] = [
    "poles",
    "eigenvalues",
    "amplitude",
    "phase-shifts",
    "effective-range",
    "fit",
    "trajectory",
    "wave-function",
    "contour",
    "scan",
    "rvp",
    "figures",
    "mesons",
    "spectrum",
    "structure",
    "currents",
    "baryons",
]


class _Parser(argparse.ArgumentParser):
    def __init__(self, **settings: Any) -> None:
        # An abbreviation that works today would break when a flag is added.
        super().__init__(allow_abbrev=False, **settings)
        # Lets -0.2+1.2i and -1e-3 be values rather than flags.
        self._negative_number_matcher = re.compile(r"^-(\d|\.\d|([ij]|inf|infinity)$)")

    def error(self, message: str) -> NoReturn:
        raise ValueError(f"{message} (see {self.prog} --help)")


def build_parser() -> argparse.ArgumentParser:
    """The parser of every subcommand."""
    parser = _Parser(prog="secondsheet", description=import_module("secondsheet").__doc__)
    instructions = "AVX2+FMA" if _core.uses_avx2() else "baseline"
    version = f"secondsheet {_core.version} ({instructions}, threads: {_core.default_threads()})"
    parser.add_argument("--version", action="version", version=version)
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name in COMMANDS:
        module = import_module("." + name.replace("-", "_"), __name__)
        summary = (module.__doc__ or "").partition("\n")[0]
        command = commands.add_parser(name, help=summary, description=module.__doc__)
        module.configure(command)
        if name not in ("scan", "rvp", "figures", "fit", "spectrum"):
            allow_several(command)
        if name not in ("contour", "rvp", "figures", "fit", "spectrum"):
            command.add_argument(
                "--plot",
                dest="picture",
                metavar="FILE",
                help="also draw the table, as .png, .pdf or .svg",
            )
        command.set_defaults(run=module.run)
    return parser


def _report(kind: str, message: object) -> None:
    # Without standard error, `print` would mix the message into the results.
    if sys.stderr is not None:
        with contextlib.suppress(OSError, ValueError):
            print(f"secondsheet: {kind}: {' '.join(str(message).split())}", file=sys.stderr)


def _report_notes(error: BaseException) -> None:
    for note in getattr(error, "__notes__", []):
        _report("stopped", note)


def _execute(arguments: argparse.Namespace) -> int:
    report, status = Report(), 0
    picture = getattr(arguments, "picture", None)
    if picture is not None:
        check_picture(picture, arguments.json)
    for labels, own in runs(arguments):
        own.report, report.labels = report, labels
        status = arguments.run(own) or status
    report.show(arguments.csv)
    if picture is not None:
        draw(report.rows(), picture)
    return status


def _run(argv: Sequence[str] | None) -> int:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_, **__: _report("warning", message)
            status = _execute(build_parser().parse_args(argv))
        if sys.stdout is not None:
            sys.stdout.flush()
    except BrokenPipeError:
        # Python flushes standard output once more on exit, and would complain.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except (ValueError, TypeError, OSError, ImportError, InaccessibleError) as error:
        _report("error", error)
        return 2
    return status


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command and return its exit status."""
    with ignoring_repeats():
        try:
            return _run(argv)
        except KeyboardInterrupt as interruption:
            if argv is None and threading.current_thread() is threading.main_thread():
                # The process is ending, and a second Ctrl-C would break into Python's shutdown.
                signal.signal(signal.SIGINT, signal.SIG_IGN)
            _report_notes(interruption)
            return 130
        except SystemExit as termination:
            _report_notes(termination)
            raise
