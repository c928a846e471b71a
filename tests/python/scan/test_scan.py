import csv
import errno
import json
import os
import signal
import subprocess
import sys
import time
from types import SimpleNamespace

import distributed
import numpy as np
import pytest
import xarray
from numpy.testing import assert_allclose
from places import DATA

import secondsheet as ss
from secondsheet._cli import main
from secondsheet._scan import run

MODEL = ss.Model(beta=4, c=3)
SMALL = {"beta": [3, 4], "c": [1, 3], "sqrt_t": [0.5j, 0.2 + 1.2j]}
LONG = {"beta": np.linspace(2, 4, 40), "c": [1, 3], "sqrt_t": np.linspace(1.1j, 1.9j, 5)}
LONG_FLAGS = ["scan", "--beta", "2:4:40", "--c", "1", "3", "--sqrt-t", "1.1i:1.9i:5"]


@pytest.fixture(scope="module")
def uninterrupted():
    return ss.scan(MODEL, **LONG, threads=1)


@pytest.fixture
def solved(monkeypatch):
    """The blocks that are solved during a test."""
    blocks, solve = [], run.solve_block
    monkeypatch.setattr(run, "solve_block", lambda block: blocks.append(block) or solve(block))
    return blocks


def test_values_stand_at_their_coordinates(solved):
    data = ss.scan(MODEL, **SMALL, l=[0, 2])
    assert data.value.dims == ("beta", "l", "sqrt_t", "c")
    assert len(solved) == 4
    point = data.sel(beta=4, c=3, l=0, sqrt_t=0.2 + 1.2j)
    assert point.value == pytest.approx(38.368253548 - 10.7774951979j, rel=1e-8)
    other = ss.Model(beta=3, c=1).partial_wave(0.5j, l=2)
    assert data.value.sel(beta=3, c=1, l=2, sqrt_t=0.5j) == pytest.approx(other.value, rel=1e-8)
    assert data.converged.all()
    assert json.loads(data.attrs["options"]) == {"method": "harmonic", "rtol": 1e-8}
    assert data.attrs["secondsheet_version"] == ss.__version__


def test_other_observables_and_axes():
    def check(expected, model, observable, **axes):
        assert_allclose(ss.scan(model, observable, **axes).value, expected, rtol=1e-7)

    re, im = np.array([0.1, 0.2, 0.3]), np.array([0.5, 1.2])
    check(
        MODEL.vertex(re[:, None] + 1j * im, sheet=2),
        MODEL,
        "vertex",
        re_sqrt_t=re,
        im_sqrt_t=im,
        sheet=2,
    )
    check(
        MODEL.amplitude(1.2j, re, c=im[:, None]),
        MODEL,
        "amplitude",
        sqrt_t=1.2j,
        c=im,
        cos_theta=re,
    )
    check(MODEL.scattering_length(c=re), MODEL, "scattering_length", c=re)
    check([[5.07544844306, 64.576812793]], MODEL, "critical_couplings", beta=[4], count=2)
    check(
        [2.11931801304], ss.Model(beta=1), "inverse_eigenvalues", mass_1=1.4, mass_2=0.6, mass=1.6
    )
    two = ss.Model(exchanges=[ss.Exchange(beta=1, c=1), ss.Exchange(beta=3, c=5)])
    check(44.7801890781 - 37.5948532112j, two, "partial_wave", beta_2=2, c_2=-0.8, sqrt_t=1.2j)


def test_a_failed_point_keeps_its_reason_and_the_scan_goes_on(tmp_path):
    with pytest.warns(ss.AccuracyWarning, match="3 of 4") as caught:
        data = ss.scan(MODEL, beta=[0, 4], mass=[1, 1000], path=tmp_path / "s.nc")
    assert len(caught) == 1
    assert data.converged.values.tolist() == [[False, False], [True, False]]
    assert ((data.reason == "") == data.converged).all()
    assert (data.value.isnull() != data.converged).all()
    xarray.testing.assert_identical(ss.open_scan(tmp_path / "s.nc"), data)


def test_a_file_of_format_1_opens():
    data = ss.open_scan(DATA / "scan_format_1.nc")
    assert data.value.sel(c=3, sqrt_t=0.2 + 1.2j) == pytest.approx(38.368253548 - 10.7774951979j)
    assert data.converged.sel(c=3).values.tolist() == [True, False]
    assert data.reason.values[1, 0]
    assert data.attrs["observable"] == "partial_wave"


def test_newer_and_damaged_files_are_refused(tmp_path):
    ss.scan(MODEL, sqrt_t=0.5j, path=tmp_path / "s.nc")
    assert ss.open_scan(tmp_path / "s.nc").sqrt_t == 0.5j
    stored = xarray.load_dataset(tmp_path / "s.nc", engine="scipy")
    stored.assign_attrs(secondsheet_scan_format=2).to_netcdf(tmp_path / "new.nc", engine="scipy")
    with pytest.raises(ValueError, match="upgrade"):
        ss.open_scan(tmp_path / "new.nc")
    (tmp_path / "cut.nc").write_bytes((tmp_path / "s.nc").read_bytes()[:200])
    with pytest.raises(ValueError, match="damaged"):
        ss.open_scan(tmp_path / "cut.nc")


def test_csv_keeps_numbers_exact_and_text_as_text(tmp_path):
    models = {"=1+1": MODEL, 'β, "4"': MODEL}
    data = ss.scan(models, sqrt_t=-0.2 + 1.2j, path=tmp_path / "s.csv")
    with open(tmp_path / "s.csv", encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file, quoting=csv.QUOTE_NONNUMERIC))
    assert [row["model"] for row in rows] == ["'=1+1", 'β, "4"']
    assert rows[0]["sqrt_t_re"] == -0.2
    assert complex(rows[0]["value_re"], rows[0]["value_im"]) == data.value[0]
    assert os.listdir(tmp_path) == ["s.csv"]
    for _ in range(2):
        xarray.testing.assert_identical(
            ss.scan(models, sqrt_t=-0.2 + 1.2j, path=tmp_path / "s.nc"), data
        )


@pytest.mark.parametrize("name", ["s.nc", "s.csv", "s.nc.partial"])
def test_nothing_is_overwritten_unless_told_to(tmp_path, name):
    (tmp_path / name).write_text("notes")
    path = tmp_path / name.removesuffix(".partial")
    with pytest.raises(FileExistsError, match="overwrite"):
        ss.scan(MODEL, sqrt_t=0.5j, path=path)
    assert (tmp_path / name).read_text() == "notes"
    ss.scan(MODEL, sqrt_t=0.5j, path=path, overwrite=True)
    assert b"value_re" in path.read_bytes()


@pytest.mark.parametrize("name", ["s.nc", "s.csv"])
def test_a_full_disk_loses_nothing_and_only_the_same_scan_resumes(
    tmp_path, monkeypatch, solved, name
):
    path, writes = tmp_path / name, []

    def fsync(_):
        writes.append(1)
        if len(writes) > 2:
            raise OSError(errno.ENOSPC, "No space left on device")

    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", fsync)
        patch.setattr(run, "_WORK_PER_SAVE", 0)
        with pytest.raises(OSError, match=r"No space.*resume"):
            ss.scan(MODEL, **SMALL, path=path, save_every=0)
    assert os.listdir(tmp_path) == [f"{name}.partial"]
    for change, differs in (({"c": [1, 2]}, "c"), ({"rtol": 1e-6}, "options"), ({"l": 2}, "l")):
        with pytest.raises(FileExistsError, match=f"whose {differs} differs"):
            ss.scan(MODEL, **(SMALL | change), path=path)
    with pytest.raises(FileExistsError, match="whose model differs"):
        ss.scan(MODEL.replace(identical=False), **SMALL, path=path)
    solved.clear()
    ss.scan(MODEL, **SMALL, path=path)
    assert len(solved) == 1
    ss.scan(MODEL, **SMALL, path=tmp_path / f"whole-{name}")
    assert path.read_bytes() == (tmp_path / f"whole-{name}").read_bytes()


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals")
@pytest.mark.parametrize(("name", "status"), [("SIGINT", 130), ("SIGTERM", 143), ("SIGKILL", -9)])
def test_the_same_command_resumes_after_a_signal(tmp_path, uninterrupted, solved, name, status):
    flags = [*LONG_FLAGS, "--save-every", "0", "-o", str(tmp_path / "s.nc")]
    partial = tmp_path / "s.nc.partial"
    # Slow blocks make sure that the signal finds the scan unfinished.
    script = (
        "import signal, sys, time\n"
        "from secondsheet._scan import run; from secondsheet import _cli\n"
        "signal.signal(signal.SIGINT, signal.default_int_handler)\n"
        "solve, run._WORK_PER_SAVE = run.solve_block, 0\n"
        "run.solve_block = lambda b: time.sleep(0.3 * (b.place[0] > 1)) or solve(b)\n"
        "sys.exit(_cli.main())"
    )
    with subprocess.Popen([sys.executable, "-c", script, *flags, "--threads", "1"]) as process:
        while not (partial.exists() and ss.open_scan(partial).done.any()):
            assert process.poll() is None
            time.sleep(0.05)
        process.send_signal(getattr(signal, name))
        assert process.wait(60) == status
    assert main(flags) == 0
    assert 0 < len(solved) < 40
    data = ss.open_scan(tmp_path / "s.nc")
    xarray.testing.assert_equal(data, uninterrupted)
    assert os.listdir(tmp_path) == ["s.nc"]


@pytest.mark.filterwarnings("ignore::ResourceWarning")
def test_a_cluster_survives_a_killed_worker(tmp_path, monkeypatch, uninterrupted):
    settings = {"host": "127.0.0.1", "dashboard_address": None, "local_directory": str(tmp_path)}
    http = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    with (
        distributed.LocalCluster(
            n_workers=2, threads_per_worker=1, scheduler_kwargs=http, **settings
        ) as cluster,
        distributed.Client(cluster) as client,
    ):
        victim = next(iter(cluster.workers.values()))
        pid = victim.pid

        def killing(results, *_):
            for number, result in enumerate(results):
                if number == 2:
                    os.kill(pid, getattr(signal, "SIGKILL", signal.SIGTERM))
                yield result

        with monkeypatch.context() as patch:
            patch.setattr(run, "progress", killing)
            xarray.testing.assert_identical(ss.scan(MODEL, **LONG, client=client), uninterrupted)
        flags = ["--scheduler", cluster.scheduler_address, "-o", str(tmp_path / "s.nc")]
        assert main([*LONG_FLAGS, *flags]) == 0
        assert victim.pid != pid
    xarray.testing.assert_equal(ss.open_scan(tmp_path / "s.nc"), uninterrupted)


@pytest.mark.parametrize(
    ("module", "flags"), [("xarray", []), ("distributed", ["--scheduler", "tcp://127.0.0.1:0"])]
)
def test_a_missing_extra_is_named(monkeypatch, capsys, module, flags):
    monkeypatch.setitem(sys.modules, module, None)
    assert main([*LONG_FLAGS, *flags]) == 2
    assert f"pip install {module}" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--c 1", "needs its energy"),
        ("--sqrt-t 1i", "needs the coupling"),
        ("--c 1 1 --sqrt-t 1i", "twice"),
        ("--c 1i --sqrt-t 1i", "c must be a real"),
        ("--c 1 --sqrt-t 1i --l 0 1", "must be even"),
        ("--c 1 --sqrt-t 1i --l 0.5", "integers"),
        ("--c 1 --sqrt-t 1i --k 1", "k is no axis"),
        ("--c 1 --sqrt-t 1i --vary c_2 1", "exchange 2"),
        ("--c 1 --sqrt-t 1i --vary rtol 1", "--vary takes"),
        ("--c 1:2 --sqrt-t 1i", "START:STOP:COUNT"),
        ("--c 1:2:9999 --sqrt-t 1i:2i:9999", "split it"),
        ("--c 1 --sqrt-t 1i -o s.txt", ".nc or .csv"),
        ("--c 1 --sqrt-t 1i -o nowhere/s.nc", "no directory"),
    ],
)
def test_bad_scans_are_refused_before_they_start(capsys, solved, flags, message):
    assert main(["scan", "--beta", "4", *flags.split()]) == 2
    assert message in capsys.readouterr().err
    assert not solved


def test_without_a_file_the_command_prints(capsys):
    assert main(["scan", "--beta", "4", "--c", "3", "--sqrt-t", "0.5i", "--json"]) == 0
    (row,) = json.loads(capsys.readouterr().out)
    assert row["value"][0] == pytest.approx(44.8437692559)


def test_an_infinite_scattering_length(tmp_path, capsys):
    three, where = ss.ThreeBosons(a=5), {"sqrt_t": 1j, "rtol": 1e-4}
    data = ss.scan(three, "inverse_eigenvalues", a=[5, np.inf], path=tmp_path / "a.nc", **where)
    unitary = ss.ThreeBosons(inverse_a=0).inverse_eigenvalues(**where).value[0]
    assert data.value.sel(a=np.inf).item() == unitary
    assert ss.open_scan(tmp_path / "a.nc").identical(data)
    (tmp_path / "three.toml").write_text('system = "three-bosons"\na = 5')
    command = f"scan --model {tmp_path}/three.toml --observable inverse_eigenvalues --sqrt-t 1i"
    assert main([*command.split(), "--rtol", "1e-4", "--vary", "a", "inf", "5"]) == 0
    assert f"{unitary.real:.6f}"[:-1] in capsys.readouterr().out
    with pytest.raises(ValueError, match="beta must be finite"):
        ss.scan(ss.Model(beta=1, c=1), sqrt_t=1j, beta=[1, np.inf])


def test_one_slow_save_does_not_put_off_the_next(tmp_path, monkeypatch):
    """On a clock that only the saves move, and the first by an hour."""
    now, durations = [0.0], [3600.0]

    def save(store, data):
        now[0] += durations[-1]
        durations.append(0.0)

    monkeypatch.setattr("secondsheet._scan.run.time", SimpleNamespace(monotonic=lambda: now[0]))
    monkeypatch.setattr("secondsheet._scan.store.Store.save", save)
    ss.scan(ss.Model(beta=4, c=1), beta=[2, 3, 4], sqrt_t=1j, path=tmp_path / "a.nc", save_every=0)
    assert len(durations) == 5
