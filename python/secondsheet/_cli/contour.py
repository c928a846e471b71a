"""The region of a point, an integration path for it, and that path's clearance."""

import argparse
import math
from typing import Any

from .. import geometry
from .._base.tables import cell_text
from .._equation.system import system_with
from .._systems.scalars import Model
from .model_options import add_model, model_from
from .options import add_json, complex_value


def configure(parser: argparse.ArgumentParser) -> None:
    add_model(parser, couplings=False)
    parser.add_argument("--sqrt-t", type=complex_value, required=True, metavar="Z", help="√t")
    parser.add_argument(
        "--automatic", action="store_true", help="use the finder, not the paper's path"
    )
    parser.add_argument("--plot", metavar="FILE", help="draw the cuts and the path")
    add_json(parser)


def _rounded(point: complex) -> str:
    return cell_text(complex(round(point.real, 6), round(point.imag, 6)))


def run(arguments: argparse.Namespace) -> None:
    model = system_with("cuts", model_from(arguments))
    sqrt_t = arguments.sqrt_t
    on_shell = model.beta > 0 and all(propagator.mass for propagator in model.propagators)
    cuts = model.cuts(sqrt_t, on_shell=on_shell)
    report: dict[str, Any] = {"sqrt_t": sqrt_t, "region": None, "in_ia": None}
    if on_shell and math.isfinite(model.beta) and model.replace(c=0) == Model(beta=model.beta, c=0):
        place = geometry.classify(sqrt_t, model.beta)
        report |= {"region": place.region, "in_ia": place.in_ia}
    if report["region"] and not arguments.automatic:
        path = geometry.paper_path(sqrt_t, model.beta)
    else:
        path = geometry.find_path(cuts)
    verdict = geometry.validate(path, cuts)
    if arguments.plot:
        from matplotlib.figure import Figure

        from ..plots import cuts_and_path

        figure = Figure(layout="constrained")
        cuts_and_path(cuts, path, ax=figure.add_subplot())
        figure.savefig(arguments.plot, dpi=150)
    if arguments.json:
        segments = [vars(segment) for segment in path.segments]
        arguments.report.json(
            report | {"path": segments, "ok": verdict.ok, "clearance": verdict.clearance}
        )
        return
    if report["region"]:
        arguments.report.note(f"region {report['region']}{' and Ia' if report['in_ia'] else ''}")
    rows = [[part.shape, _rounded(part.start), _rounded(part.end)] for part in path.segments]
    arguments.report.table(["path", "from", "to"], [*rows, ["ray", _rounded(path.end), "infinity"]])
    arguments.report.note(f"clearance {verdict.clearance:.3g}: {verdict.message}")
