import itertools

import numpy as np
import pytest

from sage_tcss.engine.kernel import Ensemble, SparseMatrix


def random_checks(seed, rows, columns, density):
    return (np.random.default_rng(seed).random((rows, columns)) < density).astype(np.uint8)


def ensemble(*matrices, **settings):
    checks = [SparseMatrix(h.shape, *h.nonzero()) for h in matrices]
    labels = [np.random.default_rng(0).integers(0, 4, h.shape[1]) for h in matrices]
    return Ensemble(checks, labels, 0.05, **{"tries": 8, "lead": 3, **settings})


def syndromes_of(matrices, errors):
    return np.hstack([(errors >> side & 1) @ h.T % 2 for side, h in enumerate(matrices)])


@pytest.mark.parametrize("sides", [1, 2])
@pytest.mark.parametrize(
    "shape", [(1, 1, 1), (9, 5, 0.3), (30, 70, 0.08), (270, 530, 0.01), (100, 30, 0.85)]
)
def test_corrections_meet_their_syndromes_at_every_width_and_in_any_order(sides, shape):
    matrices = [random_checks(seed, *shape) for seed in range(sides)]
    rng = np.random.default_rng(1)
    errors = rng.integers(1, 2**sides, (21, shape[1]), np.uint8)
    errors *= rng.random(errors.shape) < 0.1
    syndromes = syndromes_of(matrices, errors)
    found = ensemble(*matrices).decode(syndromes)
    assert np.array_equal(syndromes_of(matrices, found), syndromes)
    for lanes in 4, 8:
        assert np.array_equal(ensemble(*matrices, lanes=lanes).decode(syndromes[::-1])[::-1], found)


@pytest.mark.parametrize("sides, size", [(1, 14), (2, 7)])
def test_a_correction_of_weight_up_to_three_is_a_lightest_one(sides, size):
    matrices = [random_checks(seed, size * 2 // 3, size, 0.4) for seed in range(sides)]
    errors = np.array(list(itertools.product(range(2**sides), repeat=size)), np.uint8)
    errors = errors[np.argsort(np.count_nonzero(errors, axis=1))]
    syndromes, lightest = np.unique(syndromes_of(matrices, errors), axis=0, return_index=True)
    least = np.count_nonzero(errors[lightest], axis=1)
    found = np.count_nonzero(ensemble(*matrices, tries=1, sweeps=1).decode(syndromes), axis=1)
    assert (least == 3).any() and np.array_equal(found[least <= 3], least[least <= 3])


def test_evidence_breaks_a_tie():
    twins, evidence = np.ones((1, 2), np.uint8), np.array([[1, 9], [9, 1]])
    found = ensemble(twins, tries=1).decode(np.ones((2, 1), np.uint8), evidence)
    assert found.tolist() == [[0, 1], [1, 0]]


TWICE = np.ones((2, 2), np.uint8)


@pytest.mark.parametrize(
    "call",
    [
        lambda: ensemble(),
        lambda: ensemble(TWICE, TWICE[:, :1]),
        lambda: ensemble(TWICE, sweeps=0),
        lambda: ensemble(TWICE, lanes=5),
        lambda: Ensemble([SparseMatrix((1, 2), [0], [0])], [[1, 2, 3]], 0.1),
        lambda: Ensemble.__new__(Ensemble).decode(TWICE),
        lambda: ensemble(TWICE).decode(TWICE[:, :1]),
        lambda: ensemble(TWICE).decode(2 * TWICE),
        lambda: ensemble(TWICE).decode(-TWICE.astype(int)),
        lambda: ensemble(TWICE).decode(TWICE, np.ones((1, 2))),
        lambda: ensemble(TWICE).decode(TWICE, np.full((2, 2), np.nan)),
    ],
)
def test_bad_input_is_refused(call):
    with pytest.raises(ValueError):
        call()


def test_a_syndrome_that_no_error_causes_is_refused():
    with pytest.raises(RuntimeError, match="no error causes"):
        ensemble(TWICE).decode(np.array([[1, 0]], np.uint8))
