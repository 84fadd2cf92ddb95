import sys

import numpy as np
import pytest
import scipy.io
import stim
from helpers import rank2
from scipy import sparse
from sympy.abc import x, y

from sage_tcss import TCSSError, Torus, codes, read_circuit

BRAVYI = [
    (72, 12, 6, 6, x**3 + y + y**2, y**3 + x + x**2),
    (108, 8, 9, 6, x**3 + y + y**2, y**3 + x + x**2),
    (144, 12, 12, 6, x**3 + y + y**2, y**3 + x + x**2),
    (288, 12, 12, 12, x**3 + y**2 + y**7, y**3 + x + x**2),
]


@pytest.fixture(scope="module")
def qldpc():
    return pytest.importorskip("qldpc.codes")


def same_matrices(torus, theirs):
    pairs = zip(torus.to_scipy(), (theirs.matrix_x, theirs.matrix_z), strict=True)
    return all(np.array_equal(mine.toarray(), np.asarray(other)) for mine, other in pairs)


@pytest.mark.parametrize(("n", "k", "width", "height", "a", "b"), BRAVYI)
def test_bravyis_codes_agree_with_qldpc(n, k, width, height, a, b, qldpc):
    theirs = qldpc.BBCode({x: width, y: height}, a, b)
    torus = Torus.from_qldpc(theirs)
    assert (
        (torus.num_qubits(), torus.num_logical_qubits())
        == (n, k)
        == (len(theirs), theirs.dimension)
    )
    assert same_matrices(torus, theirs) and same_matrices(torus, torus.to_qldpc())
    assert isinstance(torus.to_qldpc(), qldpc.BBCode)
    assert codes.bivariate_bicycle(a, b).on_torus((width, 0), (0, height)).num_logical_qubits() == k
    plain = qldpc.CSSCode(theirs.matrix_x, theirs.matrix_z)
    assert same_matrices(Torus.from_qldpc(plain, (width, 0), (0, height)), theirs)
    assert same_matrices(Torus.from_qldpc(plain), theirs)


@pytest.mark.parametrize(
    ("name", "u", "v"),
    [
        ("color_488", (4, 0), (0, 4)),
        ("A02", (7, 0), (2, 3)),
        ("toric", (2, 0), (0, 1)),
        ("toric", (2, 0), (0, 2)),
    ],
)
def test_other_codes_go_to_qldpc(name, u, v, qldpc):
    torus = codes.by_name(name).on_torus(u, v)
    assert (
        same_matrices(torus, torus.to_qldpc())
        and torus.to_qldpc().dimension == torus.num_logical_qubits()
    )


def test_a_missing_package_gives_the_install_command(monkeypatch):
    torus = codes.toric().on_torus((2, 0), (0, 2))
    for name, call in (("stim", torus.encoding_circuit), ("qldpc.codes", torus.to_qldpc)):
        monkeypatch.setitem(sys.modules, name, None)
        with pytest.raises(TCSSError, match="pip install " + name.split(".")[0]):
            call()


@pytest.mark.parametrize(
    ("suffix", "reader"), [("npz", sparse.load_npz), ("npy", np.load), ("mtx", scipy.io.mmread)]
)
@pytest.mark.parametrize(
    ("name", "u", "v"), [("gross", (12, 0), (0, 6)), ("color_488", (4, 0), (1, 5))]
)
def test_matrix_files(name, u, v, suffix, reader, tmp_path):
    torus = codes.by_name(name).on_torus(u, v)
    wanted = [*torus.to_scipy(), *torus.logical_operators(), np.array(torus.qubits())]
    for what, matrix in zip(["hx", "hz", "lx", "lz", "qubits"], wanted, strict=True):
        torus.export(what, tmp_path / f"{what}.{suffix}")
        assert not (
            sparse.csr_matrix(reader(tmp_path / f"{what}.{suffix}")) != sparse.csr_matrix(matrix)
        ).nnz
    assert Torus.from_matrices(tmp_path / f"hx.{suffix}", tmp_path / f"hz.{suffix}", u, v) == torus


def test_bad_matrices(tmp_path):
    hx, hz = (h.toarray() for h in codes.gross().on_torus((12, 0), (0, 6)).to_scipy())
    np.save(tmp_path / "pickle.npy", np.array([{}]), allow_pickle=True)
    for name in ("a.npz", "a.mtx", "a.npy"):
        (tmp_path / name).write_text("nonsense")
    cases = [
        (hx[:9], "not translation invariant"),
        (2 * hx, "must be 0 or 1"),
        (hx[:, 1:], "columns"),
    ]
    cases += [
        (np.roll(hz, 1, axis=0), "do not commute"),
        ([["a"]], "zeros and ones"),
    ]
    cases += [
        (tmp_path / name, "does not hold one matrix")
        for name in ("pickle.npy", "a.npz", "a.mtx", "a.npy")
    ]
    cases += [(tmp_path / "none.npz", "No such file"), (tmp_path / "a.txt", "No such file")]
    for first, message in cases:
        with pytest.raises(TCSSError, match=message):
            Torus.from_matrices(first, hz, (12, 0), (0, 6))


@pytest.mark.parametrize("suffix", ["stim", "qasm"])
def test_circuit_files(suffix, tmp_path):
    torus = codes.color_666().on_torus((3, 0), (0, 3))
    for what, circuit in (
        ("decoupling", torus.decoupling_circuit()),
        ("encoding", torus.encoding_circuit()),
    ):
        torus.export(what, tmp_path / f"a.{suffix}")
        assert (
            stim.Tableau.from_circuit(read_circuit(tmp_path / f"a.{suffix}"))
            == circuit.to_tableau()
        )
    for text in ("qreg q[2];\nt q[0];", "qreg q[2];\ncx q[0], q[2];"):
        (tmp_path / f"a.{suffix}").write_text(text)
        with pytest.raises(
            TCSSError, match="line 2" if suffix == "qasm" else "not a valid circuit"
        ):
            read_circuit(tmp_path / f"a.{suffix}")


def test_the_command(tcss, tmp_path):
    hx, hz, circuit = tmp_path / "hx.npz", tmp_path / "hz.mtx", tmp_path / "s.qasm"
    status, report, _ = tcss(
        "torus", "gross", "--size", 12, 6, "--export", "hx", hx, "--export", "hz", hz, "--json"
    )
    assert (status, report["n"], report["k"], report["cover"]) == (0, 144, 12, [[12, 0], [0, 12]])
    assert rank2(sparse.load_npz(hx)) == 66
    assert (
        tcss("torus", "--matrices", hx, hz, "--size", 12, 6, "--json")[1]["code"] == report["code"]
    )
    assert "[[72, 12]]" in tcss("torus", "gross", "--list", 72)[1]
    assert (
        len(
            tcss("torus", "gross", "--periods", "6,0", "0,6", "--translate", "1,0", "--json")[1][
                "action"
            ]
        )
        == 24
    )
    circuit.write_text("OPENQASM 3;\nqubit[18] r;\n" + "".join(f"s r[{n}];\n" for n in range(18)))
    assert (
        "X0 ->                  Z3 X0"
        in tcss("torus", "color_666", "--size", 3, 3, "--action", circuit)[1]
    )
    for extra, message in [
        ([], "choose a torus"),
        (
            ["--size", 12, 6, "--export", "decoupling", tmp_path / "a.stim"],
            "smallest covering torus",
        ),
        (["--size", 12, 6, "--export", "hx", tmp_path / "a.stim"], "must end in .npz"),
        (["--size", 12, 0], "not independent"),
    ]:
        status, _, err = tcss("torus", "gross", *extra)
        assert status == 1 and message in err
