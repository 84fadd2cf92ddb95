import csv
import json
import random
from contextlib import suppress
from pathlib import Path

import numpy as np
import pytest

from sage_tcss import TCSSError, Torus, codes, load, read_torus

with (Path(__file__).parents[1] / "data" / "finite_codes.csv").open() as file:
    ROWS = list(csv.DictReader(file))


def check_code(torus):
    (hx, hz), (lx, lz) = torus.to_scipy(), torus.logical_operators()
    assert not (hx @ lz.T % 2).any() and not (hz @ lx.T % 2).any()
    assert np.array_equal(lx @ lz.T % 2, np.eye(torus.num_logical_qubits()))
    syndrome = hx.T[1].toarray()[0]
    assert np.array_equal(hx @ torus.decoder().decode(syndrome) % 2, syndrome)


def shuffled(torus):
    rng = np.random.default_rng(0)
    order = rng.permutation(torus.num_qubits())
    return [h[rng.permutation(h.shape[0])[1:]][:, order] for h in torus.to_scipy()]


@pytest.mark.parametrize("row", ROWS[::24], ids=lambda row: row["name"])
def test_published_codes(row):
    periods = [(int(row[f"{name}_x"]), int(row[f"{name}_y"])) for name in "uv"]
    torus = Torus.from_polynomials(row["f"], row["g"], *periods)
    assert (torus.num_qubits(), torus.num_logical_qubits()) == (int(row["n"]), int(row["k"]))
    assert torus.code().on_torus(torus.plane_periods()).num_logical_qubits() == int(row["k"])
    check_code(torus)


def test_a_torus_needs_no_lift():
    torus = Torus.from_polynomials("1+x^3", 0, 3, 1)
    assert torus.num_logical_qubits() == 6 and len(torus.encoder_inputs()) == 6
    with pytest.raises(TCSSError, match="no topological code"):
        torus.code()


@pytest.mark.parametrize(
    ("name", "periods"),
    [
        ("gross", (12, 6)),
        ("toric", ((3, 3), (-3, 3))),
        ("color_488", (6, 6)),
        ("color_666", (6, 6)),
    ],
)
def test_shuffled_matrices_keep_their_order(name, periods):
    code = codes.by_name(name)
    given = shuffled(code.on_torus(periods))
    torus = Torus.from_matrices(*given)
    assert all((a != b).nnz == 0 for a, b in zip(torus.to_scipy(), given, strict=True))
    assert torus.code().num_toric_codes() <= code.num_toric_codes()
    check_code(torus)


def test_a_code_with_no_periods_is_refused():
    steane = [[0, 0, 0, 1, 1, 1, 1], [0, 1, 1, 0, 0, 1, 1], [1, 0, 1, 0, 1, 0, 1]]
    with pytest.raises(TCSSError, match="not translation invariant"):
        Torus.from_matrices(steane, steane)


def test_codes_and_tori_save_and_survive_edits(tcss, tmp_path):
    path, rng, toric = tmp_path / "a.json", random.Random(0), codes.toric().on_torus(3, 3)
    bare = Torus.from_matrices(*shuffled(toric))
    for result in (codes.color_666(), toric, Torus.bicycle([0, 1], [0, 2], 5), bare):
        result.save(path)
        assert load(path) == result and tcss("verify", path)[0] == tcss("info", path)[0] == 0
        record = json.loads(path.read_text())
        for _ in range(20):
            edit = {rng.choice(list(record)): rng.choice([None, -1, 2, "a", [], [[1]], {}])}
            path.write_text(json.dumps(record | edit))
            with suppress(TCSSError):
                assert type(load(path)) is type(result)


@pytest.mark.parametrize("name", ["a.json", "a.npz"])
def test_exported_checks_are_read_back(name, tcss, tmp_path):
    torus = codes.gross().on_torus(12, 6)
    torus.export("checks", tmp_path / name)
    assert read_torus(tmp_path / name) == torus
    assert tcss("torus", tmp_path / name, "--json")[1]["k"] == 12


def test_a_file_holds_what_its_name_says(tcss, tmp_path):
    saved, circuit = tmp_path / "a.json", tmp_path / "a.stim"
    assert "--export decoupling" in tcss("circuit", "gross", "-o", circuit)[2]
    assert not circuit.exists()
    codes.toric().on_torus(2, 2).export("decoupling", circuit)
    assert "# toric code 0, x-edges" in circuit.read_text()
    codes.color_666().decouple().save(saved)
    assert tcss("circuit", saved)[0] == tcss("plot", saved, "-o", tmp_path / "a.png")[0] == 0
    assert tcss("torus", "--bb", "1+x^4", "1+x+x^2+x^4", "--size", 5, 1, "--json")[1]["k"] == 2
