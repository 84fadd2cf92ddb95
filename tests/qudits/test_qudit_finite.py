"""Finite qudit codes as people hold them: polynomials, matrices, files and qLDPC's codes."""

import json

import numpy as np
import pytest
from qudit_helpers import PRIMES, ROWS, colour, dense, rank, row_periods, scrambled

from sage_tcss import InputWarning, TCSSError, Torus, codes, laurent_ring, load, read_torus
from sage_tcss._sage import GF, matrix
from sage_tcss._wrapper import data_of

primes = pytest.mark.parametrize("p", PRIMES)


def row_torus(name):
    row = ROWS[name]
    return Torus.from_polynomials(row["f"], row["g"], *row_periods(name), prime=int(row["p"]))


def have_same_checks(torus, hx, hz):
    return all(map(np.array_equal, map(dense, torus.to_scipy()), map(dense, (hx, hz))))


@pytest.mark.filterwarnings("ignore:neither polynomial has a y")
@pytest.mark.parametrize("name", ROWS)
def test_published_codes_lift(name):
    torus, row = row_torus(name), ROWS[name]
    found = torus.num_qubits(), torus.num_logical_qubits(), torus.distance()
    assert found == tuple(int(row[key]) for key in "nkd")
    assert data_of(torus).lift.wraps_to(data_of(torus).box)
    assert torus.tor(1).dimension() == found[1] == torus.unfolding().num_logical_qubits()


@primes
def test_the_convention_of_the_literature(p):
    S, (x, y) = np.roll(np.eye(4, dtype=int), 1, axis=1), laurent_ring(p).gens()
    X, Y = np.kron(S, np.eye(4, dtype=int)), np.kron(np.eye(4, dtype=int), S)
    A, B = X + 2 * Y, X @ Y - X @ X
    torus = Torus.bicycle(x + 2 * y, x * y - x * x, 4, 4)
    assert torus.prime() == p
    assert have_same_checks(torus, np.hstack([A, B]) % p, np.hstack([B.T, -A.T]) % p)


@primes
def test_matrices_in_any_order_and_with_any_powers(p, tmp_path):
    rng, original = np.random.default_rng(p), colour(p).on_torus((6, 0), (3, 3))
    columns = rng.permutation(36)
    hx, hz = (
        dense(h)[rng.permutation(18)][:, columns] * rng.integers(1, p, (18, 1)) % p
        for h in original.to_scipy()
    )
    torus = Torus.from_matrices(matrix(GF(p), hx.tolist()), hz)
    assert have_same_checks(torus, hx, hz) and torus.code().num_toric_codes() == 2
    assert len(set(torus.checks("Z"))) == 18 and torus.distance() == original.distance()
    lx, lz = torus.logical_operators()
    assert not (hx @ lz.T % p).any() and np.array_equal(lx @ lz.T % p, np.eye(4))
    psi_0, psi_1 = (dense(torus.decoupling_matrix(k)) for k in (0, 1))
    assert not ((torus.standard_torus().to_scipy()[0] @ psi_1 - psi_0 @ hx) % p).any()
    torus.save(tmp_path / "a.json")
    assert load(tmp_path / "a.json") == torus


@primes
def test_rows_that_are_left_out_or_added(p):
    hx, hz = map(dense, colour(p).on_torus(6, 3).to_scipy())
    sums = (hz + 2 * np.roll(hz, 3, axis=0)) % p
    torus = Torus.from_matrices(hx[1:], np.vstack([hz, sums]), prime=p)
    assert torus.num_logical_qubits() == 36 - rank(p, hx) - rank(p, hz) == 4
    assert torus.code().num_toric_codes() == 2


def test_a_larger_cell_lifts():
    given = scrambled(0, 5, 1, 1, 0, 3).on_torus(9, 9)
    torus = Torus.from_matrices(*given.to_scipy(), 9, 9, prime=5)
    assert torus.code().num_toric_codes() == 1 and have_same_checks(torus, *given.to_scipy())


def test_matrices_that_are_not_meant():
    hx, hz = map(dense, codes.toric(3).on_torus(3, 3).to_scipy())
    with pytest.raises(TCSSError, match="For qudits, give prime="):
        Torus.from_matrices(hx, hz)
    with pytest.raises(TCSSError, match="not 0 modulo 5"):
        Torus.from_matrices(hx, hz, prime=5)
    with pytest.raises(TCSSError, match="whole numbers"):
        Torus.from_matrices(hx / 2, hz, prime=3)
    with pytest.warns(InputWarning, match="coefficient 3 is 0 modulo 3"):
        assert have_same_checks(Torus.from_matrices(hx - 3 * (hx > 1), hz + 3, prime=3), hx, hz)


@pytest.mark.parametrize("p", [3, 11])
@pytest.mark.parametrize("suffix", [".npz", ".npy", ".mtx", ".txt"])
def test_matrix_files(p, suffix, tmp_path):
    torus, paths = codes.toric(p).on_torus(3, 4), [tmp_path / f"h{kind}{suffix}" for kind in "xz"]
    for path in paths:
        torus.export(path.stem, path)
    assert have_same_checks(read_torus(*paths, prime=p), *torus.to_scipy())
    with pytest.raises(TCSSError, match="0 or 1"):
        read_torus(*paths)


def test_files_that_state_their_prime(tmp_path):
    torus = colour(5).on_torus(3, 3)
    hx, hz = (dense(h).tolist() for h in torus.to_scipy())
    torus.export("checks", tmp_path / "a.npz")
    torus.save(tmp_path / "saved.json")
    (tmp_path / "a.json").write_text(json.dumps({"p": 5, "hx": hx, "hz": hz}))
    (tmp_path / "a.txt").write_text("p = 5\nf = 1+x+xy\ng = 1+y+xy\nl = 3, m = 3")
    for path in tmp_path.iterdir():
        assert read_torus(path).prime() == 5 and have_same_checks(read_torus(path), hx, hz)
        with pytest.raises(TCSSError, match=r"over GF\(5\), but the prime 7"):
            read_torus(path, prime=7)


def test_qldpc_keeps_the_field():
    qldpc = pytest.importorskip("qldpc.codes")
    for name, kind in (
        ("spencer_24_4_p3", qldpc.BBCode),
        ("halla_data_b_42_4_p3", qldpc.CSSCode),
    ):
        torus = row_torus(name)
        code = torus.to_qldpc()
        assert type(code) is kind and code.field.order == 3
        back = Torus.from_qldpc(code)
        assert back.prime() == 3 and have_same_checks(back, *torus.to_scipy())
        assert have_same_checks(torus, np.asarray(code.matrix_x), np.asarray(code.matrix_z))
