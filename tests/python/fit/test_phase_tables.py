"""Tables of phase shifts, as people save them."""

import numpy as np
import pandas as pd
import pytest

import secondsheet as ss

EXPECTED = [[1, 60.5, np.nan], [5, 64.25, 0.75], [10, np.nan, 1.25]]


def read(tmp_path, text, encoding="utf-8", **options):
    (tmp_path / "table.txt").write_bytes(text.encode(encoding))
    return ss.read_phases(tmp_path / "table.txt", **options)


def numbers(table):
    return table.to_pandas().to_numpy(float, na_value=np.nan)


@pytest.mark.parametrize(
    "text",
    [
        "lab_energy,1S0,3S1-3D1\n1,60.5,\n5,64.25,0.75\n10,,1.25\n",
        "Tlab;1S0;eps1\r\n1;60,5;\r\n5;64,25;0,75\r\n10;;1,25\r\n",
        "T_lab\t1S0\tE1\n1\t60.5\t\n5\t64.25\t0.75\n10\t\t1.25",
        "# My analysis\n# Tlab (MeV)  1S0  E1\n 1  60.5  -\n 5  64.25  .75\n10  nan  1.25\n",
        'A title\n"Elab [MeV]","δ(1S0)","ε1"\n1,60.5,n/a\n\n5,64.25,0.75\n10,—,1.25\n',
        "Tlab 1S0 E1\nMeV deg deg\n1 60.5 -\n5 64.25 7.5e-1\n10 - 1.25\n",
        ",t_lab,1s0,e1\n0,1,60.5,\n1,5,64.25,0.75\n2,10,,1.25\n",
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_spellings(tmp_path, text, encoding):
    table = read(tmp_path, text, encoding)
    np.testing.assert_array_equal(numbers(table), EXPECTED)
    assert table._axis.energy == "lab_energy"
    assert [own.quantity[:2] for own in table._columns] == [("phase", "1S0"), ("mixing", "3S1-3D1")]


@pytest.mark.parametrize(
    "text",
    [
        "k,S,S_error\n0.1,12.5,0.2\n",
        "k S err\n0.1 12.5 0.2\n",
        "k S\n0.1 12.5 ± 0.2\n",
        "k,S\n0.1,12.5(2)\n",
        f"k,S [rad],S_error\n0.1,{np.radians(12.5)},{np.radians(0.2)}\n",
    ],
)
def test_errors(tmp_path, text):
    table = read(tmp_path, text)
    for own in table, ss.read_phases(table.to_pandas()):
        np.testing.assert_allclose(numbers(own), [[0.1, 12.5, 0.2]])


def test_a_data_frame_and_a_written_table_read_back(tmp_path):
    frame = pd.DataFrame(EXPECTED, columns=["Tlab", "1S0", "E1"])
    ss.read_phases(frame.set_index("Tlab")).to_csv(tmp_path / "out.csv")
    np.testing.assert_array_equal(numbers(ss.read_phases(tmp_path / "out.csv")), EXPECTED)


def test_units_of_the_energy():
    model = ss.Model(beta=1, c=1, masses=(0.9, 0.5), units="GeV")
    phases = model.phase_shift([0.1, 0.2], degrees=True).value
    for name, factor in ("k", 1), ("k [MeV]", 700), ("k (1/fm)", 700 / 197.32698):
        found = ss.fit(model, {"c": 0.9}, {name: factor * np.array([0.1, 0.2]), "S": phases})
        assert found.values["c"] == pytest.approx(1, 1e-4)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("k,S,colour\n0.1,2,3\n", "the column 'colour' is unknown"),
        ("S,P\n0.1,2\n", "needs one column k"),
        ("k,mass,S\n0.1,2,3\n", "needs one column k"),
        ("0.1 2\n0.2 3\n", "names the columns"),
        ("k S P\n0.1 2 3\n0.2 3\n", "line 3.*write - for a missing one"),
        ("k,S\n0.1,2\n0.2,abc\n", "line 3: 'abc'"),
        ("k,S\n0.1,2\n0.2,inf\n", "line 3"),
        ("k,S\n-0.1,2\n", "negative"),
        ("k,S,S_error\n0.1,2,0\n", "not positive"),
        ("k,S,P_error\n0.1,2,1\n", "error of no column"),
        ("k,E1,eps1\n0.1,2,1\n", "same quantity"),
        ("k,S\n", "no row"),
        ("k,eta_S\n0.1,50\n", "no inelasticity"),
        ("mass,p,S\n3,1,50\n", "'p' is unknown"),
        ("k,S\n" + "1,2\n" * 10_001, "more than 10,000"),
    ],
    ids=lambda own: own[:20],
)
def test_refusals(tmp_path, text, words):
    with pytest.raises(ValueError, match=words):
        read(tmp_path, text)
