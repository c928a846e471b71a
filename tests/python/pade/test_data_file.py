import json

import mpmath
import numpy as np
import pytest
from numpy.testing import assert_allclose

import secondsheet as ss
from secondsheet._base.number_text import parse_number
from secondsheet._cli import main
from secondsheet._pade.data_file import MAX_BYTES, read_data_file


@pytest.fixture
def read(tmp_path):
    def read(content, **options):
        path = tmp_path / "data.txt"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        data = read_data_file(path, **options)
        return [(complex(z), complex(f)) for z, f in zip(data.z, data.f, strict=True)]

    return read


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1.0D-3", 1e-3),
        ("0.25-100", 0.25e-100),
        ("0.25-100i", 0.25 - 100j),
        ("( 1.5d0 , -2.0E+01 )", 1.5 - 20j),
        ("1.5*^-3", 1.5e-3),
        ("1.5`20.*^-3", 1.5e-3),
        ("2. - 3.*^2*I", 2 - 300j),
        ("2. + 3. I", 2 + 3j),
        ("1 + I*2", 1 + 2j),
        ("Complex[1, 2]", 1 + 2j),
        ("(1e+00+-2e-01j)", 1 - 0.2j),
        ("1 + 2im", 1 + 2j),
        ("-i", -1j),
        ("1e-3i", 1e-3j),
        ("+.5", 0.5),
    ],
)
def test_numbers(text, value):
    assert complex(parse_number(text)) == value


@pytest.mark.parametrize("text", ["", "i", "1 2", "1_0", "1+2", "(1.5)", "1.5-", "1e", "1..2", "٣"])
def test_what_is_not_a_number(text):
    assert parse_number(text) is None


@pytest.mark.parametrize(
    "text",
    [
        "0.5 1.5\n2 -3\n",
        "  0.5\t\t1.5\r\n\r\n2\t-3\t\r\n\x1a",
        "0.5, 1.5\r2, \N{MINUS SIGN}3",
        '\ufeff"z","f"\n"0.5","1.5"\n,\n"2","-3"\n',
        "sep=;\nx;y\n0,5;1,5\n2;-3\n",
        "0,5\t1,5\n2\t-3\n",
        "Propagator for beta = 4, c = 3\n\np2 G\n-----\n0.5 1.5 ! first\n% note\n2 -3 // last\n",
        "f,z\n1.5,0.5\n-3,2\n",
        ",z,f\n0,0.5,1.5\n1,2,-3\n",
        ",,z,f\n,,0.5,1.5\n,,2,-3\n",
        "z,f,note\n0.5,1.5,checked\n2,-3,new\n",
        "# x f err\n0.5 1.5 0.1\n2 -3 0.1\n",
        "{{0.5, 1.5},\n {2, -3}}\n",
        "| z | f |\n|---|---|\n| 0.5 | 1.5 |\n| 2 | -3 |\n",
    ],
)
def test_real_columns(read, text):
    assert read(text) == [(0.5, 1.5), (2, -3)]


@pytest.mark.parametrize(
    "text",
    [
        "0.5 0 1.5 -2\n",
        "0.5,0.0 1.5,-2.0\n",
        "5.0D-1 ( 1.5D0, -2.0D0)\n",
        "(0.5,0),(1.5,-2)\n",
        "0.5 1.5 - 2i\n",
        "0.5\t1.5 - 2.*I\n",
        "0.5 1.5 - 2. I\n",
        " (5.0e-01+0.0e+00j)  (1.5e+00-2.0e+00j)\n",
        "0.5 0 1.5-2j\n",
        "# E [MeV]  Re G  Im G\n0.5 1.5 -2\n",
        "x,imag,real\n0.5,-2,1.5\n",
        "x y re im\n0.5 0 1.5 -2\n",
        "s ReT ImT error\n0.5 1.5 -2 0.1\n",
        "Re(z);Re(f);Im(z);Im(f)\n0,5;1,5;0;-2\n",
    ],
)
def test_complex_columns(read, text):
    assert read(text) == [(0.5, 1.5 - 2j)]


@pytest.mark.parametrize(
    "header",
    [
        "im_z re_f im_f",
        "Im(z) Re(f) Im(f)",
        "Im z  Re f  Im f",
        "z.imag f.real f.imag",
        "iw_n ReG ImG",
        "IW_N RE_G IM_G",
        "# iωₙ [eV]  Re G(iωₙ)  Im G(iωₙ)",
        r"$i\omega_n$ Re[G] Im[G]",
        "i*nu_m re im",
        "# columns: 1:iw 2:ReG 3:ImG",
        "Matsubara frequency  Re Σ  Im Σ",
    ],
)
def test_imaginary_nodes(read, header):
    assert read(f"{header}\n0.5 1.5 -2\n") == [(0.5j, 1.5 - 2j)]


@pytest.mark.parametrize(
    ("text", "sample"),
    [
        ("ReG ImG iw_n\n1.5 -2 0.5", (0.5j, 1.5 - 2j)),
        ("n iw_n G\n0 0.5 1.5-2j", (0.5j, 1.5 - 2j)),
        ("iw_n G\n0.5j 1.5-2j", (0.5j, 1.5 - 2j)),
        ("iw_n ImG\n0.5 -2", (0.5j, -2j)),
        ("w ImG\n0.5 -2", (0.5, -2)),
        ("# Im Sigma\n0.5 -2", (0.5, -2)),
        ("dim num\n0.5 -2", (0.5, -2)),
        ("From Matsubara data\nz re_f im_f\n0.5 1.5 -2", (0.5, 1.5 - 2j)),
        *(
            (f"{title}\n0.5 1 1.5 -2", (0.5 + 1j, 1.5 - 2j))
            for title in ("x y u v", "kr ki Tr Ti", "V1 V2 V3 V4", "# written by my code")
        ),
    ],
)
def test_headers_are_taken_at_their_word(read, text, sample):
    assert read(text) == [sample]


@pytest.mark.parametrize(
    ("header", "row", "errors"),
    [
        ("Q2 F stat syst", "1 2 3 4", [5]),
        ("# Q^2 [GeV^2]  F  stat. err.  syst. err.", "1 2 3 4", [5]),
        ("Q² F(Q²) δF(stat) δF(syst)", "1 2 3 4", [5]),
        ("Q2 F stat syst total", "1 2 3 4 6", [6]),
        ("Q2 dQ2 F dF", "1 3 2 4", [4]),
        ("x y xerr yerr", "1 2 3 4", [4]),
        ("Q2 F sigma_F", "1 2 3", [3]),
        ("Q2 F stat(%) rel_err", "1 2 3 4", None),
        ("x f df", "1 2 -3", None),
        ("x f err", "1 2 nan", None),
    ],
)
def test_columns_of_errors(tmp_path, header, row, errors):
    (tmp_path / "f.dat").write_text(f"{header}\n{row}\n", "utf-8")
    data = read_data_file(tmp_path / "f.dat")
    assert (complex(*data.z), complex(*data.f), data.errors) == (1, 2, errors)


def test_unnamed_columns_that_look_like_errors_are_pointed_out(read):
    with pytest.warns(ss.AccuracyWarning, match="--columns z,f,err,err"):
        read("".join(f"{q} {1 / (1 + q)} 0.01 0.02\n" for q in range(9)))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
def test_encodings(read, encoding):
    assert read("Padé data\r\n1 2\r\n".encode(encoding)) == [(1, 2)]


def test_options_settle_what_is_ambiguous(read):
    assert read("a 1 2 3\n", roles=["skip", "z", "im_f", "re_f"]) == [(1, 3 + 2j)]
    assert read("0,5 1,5\n", decimal="comma") == [(0.5, 1.5)]
    assert read("1,234;2\n", decimal="comma") == [(1.234, 2)]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("title\n1 2 3\n", "line 2: .*--columns z,re_f,im_f"),
        ("1 2 3\n", "line 1: .*--columns im_z,re_f,im_f for z = iω"),
        ("1 2 3\n", "line 1: .*--columns z,f,err for real f"),
        ("Q2 GE GM ratio\n1 2 3 4\n", "line 2: .*--columns z,f,err,err"),
        ("Q2 F errors (stat, syst) table\n1 2 3 4\n", "line 2: .*--columns z,f,err,err"),
        ("w_n ReG ImG\n1 2 3\n", "line 2: .*--columns im_z,re_f,im_f if.*--columns z,re_f,im_f"),
        ("w ReG(iw) ImG(iw)\n1 2 3\n", "line 2: .*--columns im_z,re_f,im_f"),
        ("# Matsubara sums for run 3\n1 2\n", "line 2: .*--columns im_z,f"),
        ("Im(z) f\neV 1/eV\n1 2\n", "line 3: .*--columns im_z,f"),
        ("Im(rho) f\n1 2\n", "line 2: .*--columns im_z,f"),
        ("x ReF ImF weight\n1 2 3 4\n", "line 2: .*--columns"),
        ("0,5 1,5\n", "line 1: .*--decimal comma"),
        ("1;2\n1,234;2\n", "line 2: .*thousands"),
        ("1.5;2\n1,5;2\n", "line 2: .*decimal points"),
        ("1 2\n3 4 5\n6 7\n", "line 2: it has 3 columns rather than 2"),
        ("1 2\n3 4\nthe end\n", "line 3: 'the' is not a number"),
        ("1 2x\n3 4\n", "line 1: '2x' is not a number"),
        ("z,f\nabout 1,2\n3,4\n", "line 2: 'about 1' is not a number"),
        ("ca. 1 2\n3 4\n", "line 1: 'ca.' is not a number"),
        ("1,0,,4\n1,0,3,4\n", "line 1: '' is not a number"),
        ("1 0 3i 4\n", "line 1: .*--columns"),
        ("", "no row"),
        ("1 2\n\0\n3 4", "not a text file"),
        pytest.param("1 2\n" * 5001, "line 5001: .*5,000 samples", id="rows"),
        pytest.param("1 " * 6000, "line 1: .*longer", id="line"),
        pytest.param("\n" * (MAX_BYTES + 1), "limit of 4,000,000 bytes", id="bytes"),
    ],
)
def test_faults_name_their_line(read, text, message):
    with pytest.raises(ValueError, match=message):
        read(text)


@pytest.mark.parametrize("flags", [[], ["--fit", "aaa"], ["--symmetric"]])
def test_command_continues_a_file(tmp_path, capsys, flags):
    z = np.linspace(0, 1, 12) + 0.2j
    np.savetxt(tmp_path / "f.dat", np.transpose([z, (z - 5) / (z + 2)]))
    assert main(["rvp", str(tmp_path / "f.dat"), "--at", "-1", "--json", *flags]) == 0
    result = json.loads(capsys.readouterr().out)
    for key, value in {"poles": -2, "residues": -7, "roots": 5, "values": -6}.items():
        assert_allclose(result[key], [[value, 0]], atol=1e-10)
    assert main(["rvp", str(tmp_path / "f.dat"), *flags]) == 0
    assert "12 samples, read as z,f\npoles: 1, roots: 1" in capsys.readouterr().out


def test_command_reads_all_the_digits(tmp_path, capsys):
    with mpmath.workdps(50):
        rows = [f"{k}e-2 {mpmath.tan(mpmath.mpf(k) / 100)}\n" for k in range(0, 100, 3)]
    (tmp_path / "f.dat").write_text("".join(rows))
    assert main(["rvp", str(tmp_path / "f.dat"), "--digits", "50", "--at", "6", "--json"]) == 0
    assert_allclose(json.loads(capsys.readouterr().out)["values"], [[np.tan(6), 0]], atol=1e-8)


@pytest.mark.parametrize(
    ("text", "flags", "message"),
    [
        ("# c\n1 2\n2 3\n1 4\n", [], "line 4 of"),
        ("1 2\n2 Indeterminate\n", ["--fit", "aaa"], "line 2 of"),
        ("z,f\n#DIV/0!,2\n2,3\n", [], "line 2 of"),
        ("1 2\n2 1e999\n", ["--digits", "30"], "line 2 of"),
        ("1 2 3\n2 3 -1\n", ["--columns", "z,f,err"], "line 2: '-1' is in a column of errors"),
        ("1 2\n", ["--noise", "-1"], "--noise must be"),
        ("1 2\n", ["--noise", "1", "--digits", "30"], "--digits"),
        ("1 0\n2 0\n3 1\n4 0\n5 0\n6 0\n", ["--fit", "aaa"], "line 3 of"),
        ("1 2\n", ["--columns", "z,z"], "--columns needs"),
        ("1 2\n", ["--columns", "z,g"], "not 'g'"),
        ("1 2\n", ["--fit", "aaa", "--digits", "30"], "--digits"),
    ],
)
def test_command_refuses_in_one_line(tmp_path, capsys, text, flags, message):
    (tmp_path / "f.dat").write_text(text)
    assert main(["rvp", str(tmp_path / "f.dat"), *flags]) == 2
    (line,) = capsys.readouterr().err.splitlines()
    assert message in line
