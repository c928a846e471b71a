"""Scans that meet damaged files, rival processes, interruptions and changing clusters."""

import contextlib
import io
import os
import shutil
import signal
import subprocess
import sys
import threading
import time
import tracemalloc
import warnings
from pathlib import Path

import distributed
import numpy as np
import pytest
import xarray
from places import DATA

import secondsheet as ss
from secondsheet import _core
from secondsheet._base.progress import progress
from secondsheet._cli import main
from secondsheet._scan import dispatch, run, task, threads
from secondsheet._scan.block import solve_block
from secondsheet._scan.files import netcdf_bytes
from secondsheet._scan.plan import Plan

MODEL = ss.Model(beta=4, c=3)
GRID = {"sqrt_t": np.linspace(0.1j, 1.9j, 200), "c": np.linspace(1, 3, 8)}
# Two quick points, then two that take far longer than any test waits.
SLOW = ["--observable", "amplitude", "--cos-theta", "0.3", "--c", "1:2:256", "--beta", "0.02"]
SLOW += ["--sqrt-t", "0.01i", "0.02i", "0.001+8i", "0.002+8i"]
posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals")


@pytest.fixture(scope="module")
def whole():
    return ss.scan(MODEL, **GRID)


@pytest.fixture
def points(monkeypatch):
    """The number of energies in each block that is solved during a test."""
    counts = []
    monkeypatch.setattr(run, "solve_block", lambda b: counts.append(b.points) or solve_block(b))
    return counts


def unfinished(whole):
    """The bytes of a `.partial` file that lacks the last ten energies."""
    return netcdf_bytes(whole.assign(done=(whole.sqrt_t.imag < 1.814) & whole.converged))


def overwritten(content, start, patch):
    return content[:start] + patch + content[start + len(patch) :]


@pytest.mark.parametrize("byte", [b"\0", b"\xff"])
def test_damage_anywhere_in_an_unfinished_file_is_solved_again(tmp_path, whole, points, byte):
    content, path, costs = unfinished(whole), tmp_path / "s.nc", []
    for start in range(0, len(content), 4096):
        Path(f"{path}.partial").write_bytes(overwritten(content, start, byte * 4096))
        points.clear()
        with warnings.catch_warnings(record=True, action="always") as caught:
            xarray.testing.assert_identical(ss.scan(MODEL, **GRID, path=path), whole)
        assert any("damaged" in str(one.message) for one in caught) or sum(points) == 10
        xarray.testing.assert_identical(ss.open_scan(path), whole)
        costs.append(sum(points))
        path.unlink()
    assert np.median(costs) < 100


def test_a_cut_file_is_solved_again(tmp_path, whole):
    (tmp_path / "s.nc.partial").write_bytes(unfinished(whole)[:9000])
    with pytest.warns(UserWarning, match="too damaged"):
        xarray.testing.assert_identical(ss.scan(MODEL, **GRID, path=tmp_path / "s.nc"), whole)


def flipped(content, number):
    """With one bit changed in the place that holds the number."""
    start = content.index(np.array(number, ">f8").tobytes()) + 7
    return overwritten(content, start, bytes([content[start] ^ 1]))


def test_one_wrong_bit_is_never_read_as_a_value(tmp_path, whole, points):
    path, number = tmp_path / "s.nc", whole.value.values[100, 3].real
    (tmp_path / "p").write_bytes(flipped(unfinished(whole), number))
    with pytest.warns(UserWarning, match="64 of the 1,600 values"):
        data = ss.open_scan(tmp_path / "p")
    assert not data.done[100, 3]
    assert not data.converged[100, 3]
    assert np.isnan(data.value[100, 3])
    assert data.done.sum() == 1600 - 80 - 64

    path.write_bytes(flipped(netcdf_bytes(whole), number))
    with pytest.raises(ValueError, match="damaged; run the same scan again"):
        ss.open_scan(path)
    with pytest.warns(UserWarning, match="damaged"):
        ss.scan(MODEL, **GRID, path=path)
    assert sum(points) == 8
    assert path.read_bytes() == netcdf_bytes(whole)

    path.write_bytes(flipped(netcdf_bytes(whole), GRID["c"][3]))
    with pytest.raises(ValueError, match="axes or attributes"):
        ss.open_scan(path)
    ss.scan(MODEL, **GRID, path=path)
    assert path.read_bytes() == netcdf_bytes(whole)


def test_an_unfinished_file_without_checksums_opens_whole(tmp_path):
    data = ss.open_scan(DATA / "scan_format_1.nc.partial")
    assert data.done.values.tolist() == [[True] * 3, [False] * 3]
    assert data.converged[0].values.tolist() == [True, True, False]
    assert data.value[0, 0] == pytest.approx(38.368253548 - 10.7774951979j)
    assert "pinch" in data.reason.values[0, 2]
    shutil.copy(DATA / "scan_format_1.nc.partial", tmp_path / "s.nc.partial")
    with pytest.raises(FileExistsError, match="another scan"):
        ss.scan(MODEL, sqrt_t=0.5j, path=tmp_path / "s.nc")


@contextlib.contextmanager
def slow_scan(path, *flags):
    """The command, running, once it has made its first save."""
    script = (
        "import signal, sys; from secondsheet import _cli\n"
        "signal.signal(signal.SIGINT, signal.default_int_handler); sys.exit(_cli.main())"
    )
    command = [sys.executable, "-c", script, "scan", *SLOW, "--threads", "2", "-o", path, *flags]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        try:
            while not os.path.exists(f"{path}.partial"):
                assert process.poll() is None
                time.sleep(0.02)
            yield process
        finally:
            process.kill()


def test_a_second_copy_is_refused_until_the_first_is_killed(tmp_path, capsys):
    path = str(tmp_path / "s.nc")
    quick = ["scan", "--beta", "4", "--c", "3", "--sqrt-t", "0.5i", "-o", path, "--overwrite"]
    with slow_scan(path) as first:
        for flags in (["scan", *SLOW, "-o", path], quick):
            assert main(flags) == 2
            assert "already running" in capsys.readouterr().err
        assert first.poll() is None
    assert main(quick) == 0
    assert os.listdir(tmp_path) == ["s.nc"]


def test_a_second_thread_is_refused_too(tmp_path, monkeypatch):
    def solve(block):
        with pytest.raises(BlockingIOError, match="already running"):
            ss.scan(MODEL, sqrt_t=0.5j, path=tmp_path / "." / "s.nc")
        return solve_block(block)

    monkeypatch.setattr(run, "solve_block", solve)
    assert ss.scan(MODEL, sqrt_t=0.5j, path=tmp_path / "s.nc").converged


@posix
def test_repeated_ctrl_c_stops_slow_points_and_keeps_the_quick_ones(tmp_path):
    path = str(tmp_path / "s.nc")
    with slow_scan(path, "--save-every", "0") as process:
        while ss.open_scan(f"{path}.partial").done.sum() < 512:
            assert process.poll() is None
            time.sleep(0.05)
        for _ in range(6000):
            process.send_signal(signal.SIGINT)
            if process.poll() is not None:
                break
            time.sleep(0.005)
        assert process.poll() == 130
        (line,) = process.stderr.read().splitlines()
    assert "512 of 1,024 values are saved" in line
    assert os.listdir(tmp_path) == ["s.nc.partial"]


def test_an_interruption_saves_what_the_threads_still_hold(tmp_path, monkeypatch):
    entered = threading.Semaphore(0)

    def solve(block):
        fields = solve_block(block)
        entered.release()
        return fields

    def interrupting(results, *_):
        next(iter(results))
        assert entered.acquire(timeout=60)
        assert entered.acquire(timeout=60)
        raise KeyboardInterrupt

    monkeypatch.setattr(run, "solve_block", solve)
    monkeypatch.setattr(run, "progress", interrupting)
    with pytest.raises(KeyboardInterrupt):
        ss.scan(MODEL, **GRID, path=tmp_path / "s.nc", threads=1)
    assert ss.open_scan(tmp_path / "s.nc.partial").done.sum() >= 2 * 16 * 8


def test_a_script_may_end_while_a_daemon_thread_scans():
    script = (
        "import threading, time, xarray; from secondsheet import _cli\n"
        f"threading.Thread(target=_cli.main, args=[{['scan', *SLOW]}], daemon=True).start()\n"
        "time.sleep(1.5)"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, timeout=60)
    assert (done.returncode, done.stderr) == (0, b"")


@pytest.mark.filterwarnings("ignore::secondsheet.AccuracyWarning")
@pytest.mark.parametrize(
    ("observable", "axes"),
    [
        ("partial_wave", {"mass": [0.3, 1, 2.2, 2.9, 1000], "c": [1, 3], "sheet": 2}),
        ("inverse_eigenvalues", {"sqrt_t": [0.5j, 0.1 + 1.2j, 9 + 9j]}),
        ("phase_shift", {"k": np.linspace(0, 3.2, 9)}),
    ],
)
def test_blocks_that_are_split_give_the_same_bits(monkeypatch, points, observable, axes):
    together = ss.scan(MODEL, observable, **axes)
    monkeypatch.setattr(task, "PATIENCE", -1.0)
    points.clear()
    apart = ss.scan(MODEL, observable, **axes)
    assert points[1:] == [1] * points[0]
    assert netcdf_bytes(apart) == netcdf_bytes(together)


def test_quick_blocks_are_sent_in_few_tasks():
    sizes = []

    class Instant(threads.ThreadPool):
        def submit(self, work):
            sizes.append(sum(block.points for block in work.blocks))
            self._expected += 1
            self._reports.put(task.Report(seconds_per_point=1e-4))

    plan = Plan(
        MODEL, "vertex", {"sqrt_t": np.linspace(0.1j, 1j, 16_000)}, None, {"method": "harmonic"}
    )
    blocks = plan.blocks(np.zeros(plan.shape, dtype=bool))
    list(dispatch.Dispatcher(Instant(2), blocks, 16_000, solve_block))
    assert sum(sizes) == 16_000
    assert len(sizes) < 25


def test_without_openmp_a_scan_still_uses_every_core(monkeypatch):
    monkeypatch.setattr(_core, "uses_openmp", lambda: False)
    monkeypatch.setattr(_core, "default_threads", lambda: 1)
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: {0, 1, 2}, raising=False)
    monkeypatch.delenv("OMP_NUM_THREADS", raising=False)
    meeting = threading.Barrier(3, timeout=60)

    def solve(block):
        fields = solve_block(block)
        meeting.wait()
        return fields

    monkeypatch.setattr(run, "solve_block", solve)
    assert ss.scan(MODEL, beta=[2, 3, 4], sqrt_t=0.5j).converged.all()
    monkeypatch.setenv("OMP_NUM_THREADS", "5,2")
    assert threads.default_threads() == 5


@pytest.fixture
def cluster(tmp_path):
    with (
        distributed.LocalCluster(
            n_workers=2,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address=None,
            scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
            local_directory=str(tmp_path),
        ) as cluster,
        distributed.Client(cluster) as client,
    ):
        yield cluster, client


def after_first_block(monkeypatch, action):
    def acting(results, *_):
        actions = [action]
        for result in results:
            yield result
            if result is not None and actions:
                actions.pop()()

    monkeypatch.setattr(run, "progress", acting)


@pytest.mark.filterwarnings("ignore::ResourceWarning")
def test_a_cluster_that_shrinks_restarts_or_has_another_release(
    tmp_path, monkeypatch, whole, cluster
):
    cluster, client = cluster
    after_first_block(monkeypatch, lambda: cluster.scale(1))
    xarray.testing.assert_identical(ss.scan(MODEL, **GRID, client=client), whole)

    after_first_block(monkeypatch, lambda: client.restart(wait_for_workers=False))
    with pytest.raises(ConnectionError, match=r"cancelled, reason: .*restart"):
        ss.scan(MODEL, **GRID, client=client, path=tmp_path / "s.nc")
    assert ss.open_scan(tmp_path / "s.nc.partial").done.any()
    monkeypatch.undo()
    resumed = ss.scan(MODEL, **GRID, client=client, path=tmp_path / "s.nc")
    xarray.testing.assert_identical(resumed, whole)

    def interrupt():
        raise KeyboardInterrupt

    after_first_block(monkeypatch, interrupt)
    assert main(["scan", *SLOW, "--scheduler", cluster.scheduler_address]) == 130
    assert client.submit(abs, -1).result(timeout=60) == 1  # the worker is free again

    client.run(exec, "import secondsheet; secondsheet._core.version = '0.0.1'")
    with pytest.raises(ImportError, match=r"the worker at .* has secondsheet 0\.0\.1"):
        ss.scan(MODEL, **GRID, client=client)


@pytest.mark.parametrize("kind", ["none", "closed", "bare"])
def test_commands_need_no_standard_error(monkeypatch, capsys, kind):
    closed = io.StringIO()
    closed.close()
    bare = type("Bare", (), {"write": len})()
    monkeypatch.setattr(sys, "stderr", {"none": None, "closed": closed, "bare": bare}[kind])
    assert list(progress("ab", "letters")) == ["a", "b"]
    assert main(["scan", "--beta", "-1"]) == 2
    assert capsys.readouterr().out == ""
    monkeypatch.setattr(sys, "stdout", None)
    assert main(["scan", "--beta", "4", "--c", "3", "--sqrt-t", "0.5i"]) == 0


def test_too_large_a_scan_is_refused_before_its_axes_are_built(capsys):
    ranges = ["1:5:1000000"] * 100
    tracemalloc.start()
    try:
        for flags in (["--c"], ["--vary", "mass_1"], ["--c", "1:2:9", "--l"]):
            assert main(["scan", "--beta", "4", "--sqrt-t", "1i", *flags, *ranges]) == 2
            assert "split it" in capsys.readouterr().err
        for c in (range(10**7), range(10**30), [range(10**6)] * 100, np.broadcast_to(1.0, 10**7)):
            with pytest.raises(ValueError, match="split it"):
                ss.scan(MODEL, sqrt_t=1j, c=c)
        assert tracemalloc.get_traced_memory()[1] < 8_000_000
    finally:
        tracemalloc.stop()
