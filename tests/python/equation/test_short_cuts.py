"""The short cuts for costly tasks give what the long way does."""

import io
import json
import signal
import sys

import numpy as np
import pytest

import secondsheet as ss
from secondsheet import _core
from secondsheet._base import progress
from secondsheet._cli import main

SPIN = ss.Fermions([ss.Exchange(beta=0.5, c=1, cutoff=2)], antiparticle=True)
FUNCTIONS = {
    "excited": lambda: ss.Model(beta=0.5).bethe_salpeter_amplitude(0.9j, state=1),
    "unequal": lambda: ss.Model(beta=0.3, masses=(1, 2)).bethe_salpeter_amplitude(0.8j, l=1),
    "virtual": lambda: ss.Model(beta=4).bethe_salpeter_amplitude(0.9j, sheet=2),
    "driven": lambda: ss.Model(beta=2, c=1).half_off_shell(0.1 + 0.8j),
    "deformed": lambda: ss.Model(beta=4, c=1).off_shell_vertex(0.1 + 1.2j, rtol=1e-6),
    "spin": lambda: SPIN.bethe_salpeter_amplitude(0.8j, wave="1S0", rtol=1e-6),
}


@pytest.mark.filterwarnings("ignore::secondsheet.AccuracyWarning")
@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_grid_of_momenta_agrees_with_single_ones(name):
    function, rng = FUNCTIONS[name](), np.random.default_rng(1)
    size = 20 if name == "deformed" else 600
    x, z = np.r_[0, 10 ** rng.uniform(-3, 3, size)], rng.uniform(-1, 1, size + 1)
    together, alone = function(x, z)[:8], function(x[:8], z[:8])
    assert np.all(together.converged >= alone.converged)
    assert np.all(np.abs(together.value - alone.value) <= together.error + alone.error)


@pytest.mark.parametrize("identical", [True, False])
def test_roots_on_the_axis_are_the_poles_of_a_counted_window(identical):
    model = ss.Model(beta=0.2, c=7, identical=identical)
    on_axis = model.poles(sheet=1, window=((0, 0), (0, 1)))
    counted = [p for p in model.poles(sheet=1, window=((0, 0.01), (0, 1))) if p.kind == "bound"]
    assert len(on_axis) == len(counted) >= 2
    for one, other in zip(on_axis, counted, strict=True):
        assert abs(one.sqrt_t - other.sqrt_t) <= one.error + other.error
        assert (one.norm_sign, one.time_parity) == (other.norm_sign, other.time_parity)


def test_the_default_search_reaches_past_the_cut_of_two_exchanges():
    model = ss.Model(beta=1, c=5)
    found = [p for p in model.poles(l=2) if abs(p.sqrt_t - (1.2016 + 0.0558j)) < 1e-3]
    (pole,) = found or model.poles(l=2, window=((1.1, 1.3), (0.02, 0.1)))
    assert pole.converged
    f = model.partial_wave(pole.sqrt_t + np.array([1e-4, 2e-4]), l=2, sheet=2, rtol=1e-3).value
    assert abs(f[0] / f[1] - 2) < 0.02
    left_out = [part.kappa[0][0] for part in model.poles().excluded if "window" in part.reason]
    assert min(left_out) > 1.2


@pytest.mark.parametrize("count", [5, 8, 12])
@pytest.mark.parametrize("rtol", [1e-3, 1e-7])
def test_errors_cover_the_degenerate_levels_of_a_massless_exchange(count, rtol):
    levels = sorted((n + k) * (n + k + 1) for n in range(1, 20) for k in range(20))[:count]
    found = ss.Model(beta=0, identical=False).inverse_eigenvalues(0, count, rtol=rtol)
    assert np.all(np.abs(found.value - levels) <= found.error)


def test_a_light_exchange_converges_on_the_second_sheet():
    model, energy = ss.Model(beta=0.05), 0.00144666 + 1.0178615j
    found = model.inverse_eigenvalues(energy, 4, sheet=2, rtol=1e-3)
    finer = model.inverse_eigenvalues(energy, 4, sheet=2, rtol=1e-5)
    assert np.all(np.abs(found.value - finer.value) <= found.error)


def test_a_light_exchange_has_a_phase_shift_at_a_high_energy():
    one, other = (
        ss.Model(beta=0.15, c=0.15, identical=False, partition=share).phase_shift(2, rtol=1e-4)
        for share in (None, 0.501)
    )
    assert abs(one.value - other.value) <= one.error + other.error


def test_the_command_solves_once_for_all_couplings(monkeypatch, capsys):
    calls, solve = [], _core.solve.solve_points
    monkeypatch.setattr(_core.solve, "solve_points", lambda *a: calls.append(a) or solve(*a))
    arguments = "amplitude --beta 4 --c 1 2 3 --sqrt-t 0.5i 1.2i --cos-theta 0 0.5 --json"
    assert main(arguments.split()) == 0
    assert len(calls) == 1
    rows = json.loads(capsys.readouterr().out)
    assert [row["c"] for row in rows] == [1] * 4 + [2] * 4 + [3] * 4
    alone = ss.Model(beta=4, c=2).amplitude(1.2j, 0.5).value
    assert rows[7]["value"] == pytest.approx([alone.real, alone.imag], rel=1e-7)


class Terminal(io.StringIO):
    def isatty(self):
        return True


NOTEBOOK = type("OutStream", (io.StringIO,), {"__module__": "ipykernel.iostream"})
LONG_CALLS = {
    "searching for poles": lambda: ss.Model(beta=4, c=8).poles(),
    "% of the points": lambda: ss.Model(beta=0.5, c=1).partial_wave(np.full(3000, 1.1j), threads=1),
}


@pytest.mark.parametrize("text", LONG_CALLS)
@pytest.mark.parametrize(("stream", "shown"), [(Terminal, 1), (NOTEBOOK, 1), (io.StringIO, 0)])
def test_long_calls_show_progress_where_someone_watches(monkeypatch, text, stream, shown):
    monkeypatch.setattr(progress, "DELAY", 0.0)
    monkeypatch.setattr(sys, "stderr", stream())
    LONG_CALLS[text]()
    assert (text in sys.stderr.getvalue()) == shown
    assert progress._work.bar is None


@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="needs a timer")
def test_an_interrupt_takes_the_bar_away(monkeypatch):
    monkeypatch.setattr(progress, "DELAY", 0.0)
    monkeypatch.setattr(sys, "stderr", Terminal())
    before = signal.signal(signal.SIGVTALRM, signal.default_int_handler)
    signal.setitimer(signal.ITIMER_VIRTUAL, 0.3)
    try:
        with pytest.raises(KeyboardInterrupt):
            ss.Model(beta=0.15, c=1).partial_wave(np.full(1000, 2j))
    finally:
        signal.signal(signal.SIGVTALRM, before)
    assert "of the points" in sys.stderr.getvalue()
    assert not progress._work.start
