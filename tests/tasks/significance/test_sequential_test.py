"""The public function: the labels it takes, `rng`, and what it refuses."""

import os
import subprocess
import sys
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest

from tasks.errors import InputError
from tasks.significance import best_possible_p, check_size, sequential_test
from tasks.significance.mcc import absolute_mcc

PREDICTED = np.array([0, 0, 0, 1, 1, 0, 1, 1, 1, 1, 0, 0] * 3)
REFERENCE = np.arange(36) // 5 % 2


def named(bits):
    return ["Priestly" if bit else "other" for bit in bits]


FORMS = {
    "list": lambda bits: bits.tolist(),
    "tuple of booleans": lambda bits: tuple(map(bool, bits)),
    "inverted": lambda bits: bits == 0,
    "floats": lambda bits: bits.astype(np.float32),
    "signs": lambda bits: 1 - 2 * bits,
    "mixed truths": lambda bits: [(bool, int, float)[i % 3](bit) for i, bit in enumerate(bits)],
    "strings": named,
    "the word nan": lambda bits: ["nan" if bit else "None" for bit in bits],
    "string array": lambda bits: np.array(named(bits)),
    "bytes": lambda bits: np.array(named(bits), "S"),
    "series": lambda bits: pd.Series(named(bits), index=range(36, 0, -1)),
    "categories": lambda bits: pd.Series(pd.Categorical(named(bits), ["x", "other", "Priestly"])),
    "nullable strings": lambda bits: pd.Series(named(bits), dtype="string"),
    "nullable booleans": lambda bits: pd.Series(bits, dtype="boolean"),
}


@pytest.mark.parametrize("form", FORMS.values(), ids=FORMS)
def test_any_two_labels_give_the_same_result(form):
    expected = sequential_test(PREDICTED, REFERENCE, rng=0)
    for pair in ((form(PREDICTED), REFERENCE), (PREDICTED, form(REFERENCE))):
        result = sequential_test(*pair, rng=0)
        assert (result.mcc, result.pvalue) == (expected.mcc, expected.pvalue)
        assert np.array_equal(result.null_distribution, expected.null_distribution)


@pytest.mark.parametrize(
    ("labels", "message"),
    [
        ([0, 1, None], "no label at position 2"),
        ([None, None, None], "no label at position 0"),
        (np.array([0, np.nan, 0]), "no label at position 1"),
        (["a", float("nan"), "a"], "no label at position 1"),
        (["a", "a", " "], "no label at position 2"),
        (np.array(["a", "", "a"]), "no label at position 1"),
        (pd.Series([True, None, True], dtype="boolean"), "no label at position 1"),
        (pd.Series(["a", None, "a"], dtype="string"), "no label at position 1"),
        (pd.Series([1, 1, None], dtype="category"), "no label at position 2"),
        (np.ma.array([0, 1, 1], mask=[0, 0, 1]), "no label at position 2"),
        (["a", "b", "c"], r"3 different labels \('a', 'b' and 'c'\)"),
        ([0, 1, "1"], "3 different labels"),
        (np.linspace(0, 1, 50), r"50 different labels .* and 45 more"),
        ([0, 1], "has [23] labels and `reference` has [23]"),
        ([], "is empty"),
        (np.zeros((3, 1)), r"shape \(3, 1\)"),
        (pd.DataFrame({"a": [0, 1, 1]}), r"shape \(3, 1\)"),
        ([[0], [1, 1], [0]], "holds a list"),
        ([np.zeros((2, 2)), np.zeros((2, 3))], "holds sequences"),
        ("011", "is a str"),
        ({0, 1}, "is a set"),
        (None, "is a NoneType"),
    ],
)
def test_bad_labels_are_refused_by_name(labels, message):
    for name, other in (("predicted", "reference"), ("reference", "predicted")):
        with pytest.raises(InputError, match=message) as refusal:
            sequential_test(**{name: labels, other: [0, 1, 1]})
        assert f"`{name}`" in str(refusal.value)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"null": "Paper"}, "no null 'Paper'.*calibrated"),
        ({"null": ["paper"]}, "no null"),
        *(({"n_resamples": bad}, "whole number") for bad in (0, -1, 1.5, True, "9")),
        ({"sampler": "window"}, "no sampler 'window'.*windows"),
        ({"surrogates": 0}, "whole number"),
        ({"surrogates": 9, "n_resamples": 9}, "`surrogates` and `n_resamples` are two names"),
        ({"seed": 0, "rng": 0}, "`seed` and `rng` are two names"),
        ({"seed": -1}, "`seed` must be"),
        ({"n_resamples": 10**30}, "at most 10,000,000 surrogates"),
        *(({"rng": bad}, "`rng` must be") for bad in (-1, 0.5, "seed")),
    ],
)
def test_bad_options_are_refused_even_for_constant_labels(options, message):
    for labels in ([0, 1, 1], [0, 0, 0]):
        with pytest.raises(InputError, match=message):
            sequential_test(labels, [0, 1, 1], **options)


def test_both_names_of_an_option_or_a_result_mean_the_same():
    ours = sequential_test(PREDICTED, REFERENCE, surrogates=30, seed=4)
    scipys = sequential_test(PREDICTED, REFERENCE, n_resamples=30, rng=4)
    assert len(ours.null_distribution) == 30
    assert np.array_equal(ours.null_distribution, scipys.null_distribution)
    assert ours.p == scipys.pvalue


def test_limits_lie_above_real_use():
    check_size(600_000, np.int32(10_000))
    with pytest.raises(InputError, match="at most 16,666 surrogates"):
        check_size(600_000, np.int32(20_000))
    with pytest.raises(InputError, match="limit of 2,000,000"):
        check_size(2_000_001, 1)


def test_rng_has_its_usual_meaning():
    def scores(rng):
        return sequential_test(PREDICTED, REFERENCE, rng=rng).null_distribution.tolist()

    generator = np.random.default_rng(7)
    assert scores(7) == scores(7) == scores(generator) != scores(generator)
    assert scores(7) != scores(8)
    assert scores(None) != scores(None)


@pytest.mark.parametrize(("m", "marked"), [(10, 3), (10, 4), (16, 6), (18, 5)])
def test_ties_between_different_tables_are_exact_where_floats_are_not(m, marked):
    tables = np.array(
        [(k, h) for k in range(1, m) for h in range(max(0, k + marked - m), min(k, marked) + 1)]
    )
    ones, hits = tables.T
    exact = np.array([Fraction((m * h - k * marked) ** 2, k * (m - k)) for k, h in tables.tolist()])
    ranks = np.unique(exact, return_inverse=True)[1]
    rounded = np.abs(m * hits - ones * marked) / np.sqrt(ones * (m - ones) * marked * (m - marked))
    assert len(set(rounded)) > len(set(exact))
    for first in range(len(tables)):
        scores = absolute_mcc(np.roll(ones, -first), np.roll(hits, -first), marked, m)
        assert np.array_equal(scores >= scores[0], np.roll(ranks, -first) >= ranks[first])


def test_the_largest_tables_do_not_overflow():
    m = 2_000_000
    scores = absolute_mcc(np.array([m // 2] * 2), np.array([m // 2, 3 * m // 8]), m // 2, m)
    assert scores.tolist() == [1, 0.5]


@pytest.mark.parametrize(("m", "expected"), [(40, 0.08), (100, 0.04)])
def test_one_text_after_another_leaves_v1_its_specified_p(m, expected):
    p = best_possible_p(np.arange(m) < m // 2, null="calibrated-v1", n_resamples=20_000, rng=0)
    assert p == pytest.approx(expected, abs=0.012)


def test_few_boundaries_keep_even_a_perfect_classifier_from_significance():
    assert best_possible_p(["a"] * 20 + ["b"] * 20, rng=0) > 0.05
    assert best_possible_p(list("aaaaabbbbbbbaaabbbbbbbaaaaaaaaabbbbbbaaa"), rng=0) < 0.01


def test_a_plain_processor_with_no_cache_folder_gives_the_same_numbers():
    code = (
        "import sys; from tasks.significance import sequential_test as test;"
        f"result = test({PREDICTED.tolist()}, {REFERENCE.tolist()}, rng=0);"
        "print(result.null_distribution.tolist());"
        "assert 'pandas' not in sys.modules"
    )
    # This locator serves only notebooks, so numba finds no place for its cache.
    settings = {"NUMBA_CPU_NAME": "generic", "NUMBA_CACHE_LOCATOR_CLASSES": "IPythonCacheLocator"}
    printed = subprocess.check_output([sys.executable, "-c", code], env=os.environ | settings)
    expected = sequential_test(PREDICTED, REFERENCE, rng=0).null_distribution.tolist()
    assert printed.decode().strip() == str(expected)
