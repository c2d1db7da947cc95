import numpy as np
import pandas as pd
import pytest

from runner import read
from runner.direct.recurrence import recurrence_test
from tasks.errors import InputError
from tests.runner.direct.texts import lines_of, spliced_rows

PASSAGES, LABELS = zip(*spliced_rows((("Ann", 30), ("Bob", 10)) * 3), strict=True)
ONE_AUTHOR = lines_of("Ann_1", 20 * len(LABELS))


def test_a_second_author_is_found_and_one_author_is_not():
    found = recurrence_test(PASSAGES, LABELS)
    assert found.significant and found.p == found.pvalue <= 0.01
    assert len(found.null_distribution) == 1000
    assert recurrence_test(ONE_AUTHOR, LABELS).p > 0.05


def test_p_depends_on_the_seed_and_not_on_names_containers_or_gaps():
    p = recurrence_test(ONE_AUTHOR, LABELS, seed=3, surrogates=200).p
    renamed = pd.Series(np.array(LABELS) == "Ann", index=range(len(LABELS), 0, -1))
    assert recurrence_test(np.array(ONE_AUTHOR), renamed, rng=3, n_resamples=200).p == p
    passages, labels = ["left out"] * 3 + ONE_AUTHOR, [None, float("nan"), " ", *LABELS]
    assert recurrence_test(passages, labels, seed=3, surrogates=200).p == p
    assert recurrence_test(ONE_AUTHOR, LABELS, seed=4, surrogates=200).p != p


def test_a_document_or_a_path_stands_for_its_passages(tmp_path):
    (file := tmp_path / "one.txt").write_text("\n".join(ONE_AUTHOR))
    labels = [None, *LABELS[1:]]
    found = [
        recurrence_test(each, labels, surrogates=200) for each in (ONE_AUTHOR, file, read(file))
    ]
    assert len({(each.statistic, each.p) for each in found}) == 1


@pytest.mark.parametrize(
    "passages",
    [
        ["same " * 40] * 6,
        [" ".join(chr(0x4E00 + 20 * at + n) for n in range(20)) for at in range(6)],
    ],
)
def test_a_text_with_nothing_to_tell_apart_is_not_significant(passages):
    assert recurrence_test(passages, list("ababab")).p > 0.05


@pytest.mark.parametrize(
    ("passages", "labels", "message"),
    [
        (PASSAGES, LABELS[1:], "120 passages and 119 labels"),
        (PASSAGES, ["a"] * 120, "too few blocks"),
        (PASSAGES, ["a"] * 40 + ["b"] * 40 + ["a"] * 40, "too few blocks"),
        (["one", "two", "three", "four"], list("abab"), "too few blocks"),
        ("a whole text", LABELS, "`passages` is a str"),
        ([["a", "list"]], ["a"], "holds a list at position 0"),
        (["text"], [["a"]], "`labels` holds a list"),
        ([], [], "no words"),
        (["...", "?"], ["a", "b"], "no words"),
    ],
)
def test_faulty_input(passages, labels, message):
    with pytest.raises(InputError, match=message):
        recurrence_test(passages, labels)
