"""Finite codes over GF(p), against Sage's ranks and a brute-force search."""

import itertools
import random

import numpy as np
import pytest
from qudit_helpers import (
    PRIMES,
    ROWS,
    TOPOLOGICAL_ROWS,
    colour,
    dense,
    random_bicycle,
    rank,
    row_code,
    row_periods,
    scrambled,
)

from sage_tcss import CliffordQCA, TCSSError, TopologicalCSSCode, codes, load
from sage_tcss._sage import GF, matrix

primes = pytest.mark.parametrize("p", PRIMES)
TWISTED = [(6, 0), (3, -3)]


def check_logical_operators(torus, short=False):
    p, (hx, hz), (lx, lz) = torus.prime(), torus.to_scipy(), torus.logical_operators(short)
    assert not (dense(hx @ hz.T) % p).any()
    assert len(lx) == torus.num_logical_qubits() == hx.shape[1] - rank(p, hx) - rank(p, hz)
    assert not (hx @ lz.T % p).any() and not (hz @ lx.T % p).any()
    assert np.array_equal(lx @ lz.T % p, np.eye(len(lx)))


def least_weight(p, checks, stabilizers):
    """List every word of the kernel."""
    basis, others = (
        np.array(matrix(GF(p), dense(h).tolist()).right_kernel_matrix().rows(), np.int64)
        for h in (checks, stabilizers)
    )
    words = np.array(list(itertools.product(range(p), repeat=len(basis)))) @ basis % p
    return np.count_nonzero(words[(words @ others.T % p).any(axis=1)], axis=1).min()


@pytest.mark.parametrize("name", TOPOLOGICAL_ROWS)
def test_published_codes(name):
    torus = row_code(name).on_torus(row_periods(name))
    found = torus.num_qubits(), torus.num_logical_qubits(), torus.distance()
    assert found == tuple(int(ROWS[name][key]) for key in "nkd")
    check_logical_operators(torus)


@primes
def test_random_tori(p):
    rng = random.Random(p)
    for code in (random_bicycle(rng, p, 60), random_bicycle(rng, p, 60), scrambled(p, p, 2, 1, 0)):
        listed = code.tori(20 * code.num_qubits(), 0)
        for n, k, u, v, _ in [*rng.sample(listed, 3), max(listed, key=lambda torus: torus.k)]:
            torus = code.on_torus(u, v)
            assert (torus.num_qubits(), torus.tor(1).dimension()) == (n, k)
            check_logical_operators(torus)


@primes
@pytest.mark.parametrize("periods", [(3, 3), TWISTED, TWISTED[::-1], [(3, 0), (33, 3)]])
def test_loops_cross_once(p, periods):
    torus = colour(p).on_torus(periods)
    assert torus.fits() and len(torus.logical_labels()) == 4
    check_logical_operators(torus)
    maps = [dense(torus.decoupling_matrix(k)) for k in range(3)]
    (hx, hz), (new_x, new_z) = torus.to_scipy(), torus.standard_torus().to_scipy()
    assert not ((new_x @ maps[1] - maps[0] @ hx) % p).any()
    assert not ((new_z.T @ maps[2] - maps[1] @ hz.T) % p).any()


@primes
def test_distances_by_brute_force(p):
    rng, most = random.Random(p), {3: 14, 5: 10, 7: 8}[p]
    uneven = TopologicalCSSCode(
        [["x - 1", "y - 1", "xy - 1"]], [["1", "1/x", "-1"], ["1/y", "1", "-1"]], prime=p
    )
    for code in (codes.toric(p), uneven, *(random_bicycle(rng, p, 7) for _ in range(4))):
        for _, _, u, v, _ in code.tori(most)[-3:]:
            torus = code.on_torus(u, v)
            hx, hz = torus.to_scipy()
            weights = least_weight(p, hz, hx), least_weight(p, hx, hz)
            assert (torus.distance("X"), torus.distance("Z")) == weights
            bounds = torus.distance_bounds()
            checks, own = (hx, hz) if bounds.pauli == "Z" else (hz, hx)
            assert np.count_nonzero(bounds.witness) == min(weights)
            assert not (checks @ bounds.witness % p).any()
            assert rank(p, own, [bounds.witness]) > rank(p, own)


def test_the_toric_code_needs_no_search():
    assert codes.toric(32749).on_torus(40, 31).distance() == 31


@primes
def test_short_operators_and_the_best_tori(p):
    torus = colour(p).on_torus(3, 3)
    check_logical_operators(torus, short=True)
    assert str(torus.logical_operators(short=True)).startswith("4 pairs of logical operators of")
    code = random_bicycle(random.Random(p), p, 12)
    merits = [k * code.on_torus(u, v).distance() ** 2 / n for n, k, u, v, _ in code.tori(24)]
    assert code.tori(24, best=1)[0].merit() == max(merits)


@primes
@pytest.mark.parametrize("pauli", "XZ")
def test_a_string_has_opposite_ends(p, pauli):
    torus, kind = colour(p).on_torus(9, 9), "XZ"[pauli == "X"]
    syndrome = torus.to_scipy()[pauli == "X"] @ torus.string_operator((3, 0), pauli) % p
    ends = {torus.checks(kind)[n]: syndrome[n] for n in np.flatnonzero(syndrome)}
    assert ends == {(0, 0, 0): p - 1, (3, 0, 0): 1}


@primes
def test_logical_actions(p):
    torus, one = colour(p).on_torus(TWISTED), np.eye(4, dtype=int)
    form = np.block([[0 * one, one], [-one, 0 * one]])
    action = torus.logical_action(torus.decoupling().transported_cnot(0, 1))
    assert np.array_equal(action[4:, 4:], one + np.eye(4, k=-2))
    for each in (action, step := torus.logical_action((1, 0))):
        assert not ((each.T @ form @ each - form) % p).any()
    assert np.array_equal(step, torus.logical_action(CliffordQCA.shift(2, (1, 0), prime=p)))
    assert np.array_equal(np.linalg.matrix_power(step, 3) % p, np.eye(8))
    with pytest.raises(TCSSError, match="does not preserve"):
        torus.logical_action(CliffordQCA.cnot(2, 0, 1, prime=p))
    with pytest.raises(TCSSError, match="one field"):
        torus.logical_action(CliffordQCA.identity(2))


def test_saved_tori(tmp_path):
    torus, path = colour(5).on_torus(TWISTED), tmp_path / "torus.json"
    assert str(torus) == "[[36, 4]] code over GF(5) on the torus with periods (6, 0), (3, -3)"
    assert torus != colour(7).on_torus(TWISTED)
    for result in (torus, torus.unfolding()):
        result.save(path)
        assert load(path) == result


def test_what_is_for_qubits_only(tmp_path):
    import stim

    torus = colour(3).on_torus(3, 3)
    calls = [
        lambda: torus.export("encoding", tmp_path / "a.stim"),
        lambda: torus.export("decoupling", tmp_path / "a.qasm"),
        lambda: torus.unfolding().export(tmp_path / "a.stim"),
        lambda: torus.export("hx", tmp_path / "a.alist"),
        lambda: torus.export("checks", tmp_path / "a.json"),
        lambda: torus.logical_action(stim.Circuit("H 0")),
    ]
    for call in calls:
        with pytest.raises(TCSSError, match="for qubits only, but these are qudits of dimension 3"):
            call()
    with pytest.raises(TCSSError, match=r"for qubits use \.stim"):
        codes.toric().on_torus(3, 3).export("encoding", tmp_path / "a.chp")
    assert not list(tmp_path.iterdir())
