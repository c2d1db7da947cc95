"""N-gram counts against a plain Counter and scikit-learn's CountVectorizer."""

from collections import Counter
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from sklearn.feature_extraction.text import CountVectorizer

from tasks.errors import InputError
from tasks.features.ngrams import NgramCounter
from tasks.features.units import unit_texts
from tests.tasks.features.books import plain_words


def plain_counts(text_1, text_2, tokens, n, unit_length, features, cull=0):
    def ngrams(words):
        items, glue = (words, " ") if tokens == "word" else (" ".join(words), "")
        return Counter(glue.join(items[start : start + n]) for start in range(len(items) - n + 1))

    texts = [
        [
            ngrams(book[unit * unit_length : (unit + 1) * unit_length])
            for book in text
            for unit in range(len(book) // unit_length)
        ]
        for text in (text_1, text_2)
    ]
    totals = [Counter(gram for unit in units for gram in unit.elements()) for units in texts]
    least = [Fraction(str(cull)) * len(units) * unit_length / 10_000 for units in texts]
    both = totals[0] + totals[1]
    eligible = [gram for gram in both if all(totals[i][gram] >= least[i] for i in (0, 1))]
    names = sorted(eligible, key=lambda gram: (-both[gram], gram))[:features]
    return names, [[unit[name] for name in names] for unit in texts[0] + texts[1]]


WORDS = st.sampled_from(["a", "ab", "a'b", "b", "ba", "é", "λόγος", "שָׁלוֹם", "的", "𠀀", "z9"])
TEXTS = st.lists(st.lists(WORDS, max_size=40), max_size=3)
SETTINGS = st.tuples(
    st.sampled_from(["word", "char"]),
    st.integers(1, 7),
    st.integers(1, 9),
    st.sampled_from([1, 4, 300]),
    st.sampled_from([0, 0, 1, 1000, 2500]),
)


@settings(max_examples=200, deadline=None, derandomize=True, database=None)
@given(TEXTS, TEXTS, st.lists(SETTINGS, min_size=1, max_size=5))
def test_counts_equal_a_plain_counter_in_any_order_of_settings(text_1, text_2, asked):
    counter = NgramCounter(text_1, text_2)
    for *setting, cull in asked:
        names, matrix = counter.count(*setting, cull=cull)
        assert (names, matrix.tolist()) == plain_counts(text_1, text_2, *setting, cull)
        assert matrix.dtype == np.float32
        assert matrix.shape[1] == len(names)


@pytest.mark.parametrize(
    ("tokens", "n", "unit_length"),
    [("word", 1, 10), ("word", 2, 250), ("word", 4, 50), ("char", 1, 2000), ("char", 6, 10)],
)
def test_real_books_equal_count_vectorizer(shared, tokens, n, unit_length):
    books = [
        plain_words(shared, f"Holmes_{number}")[: 9_000 + 777 * number] for number in (1, 2, 3)
    ]
    units = [unit for book in books for unit in unit_texts(book, unit_length)]
    pattern = r"\S+" if tokens == "word" else None
    vectorizer = CountVectorizer(analyzer=tokens, ngram_range=(n, n), token_pattern=pattern)
    everything = vectorizer.fit_transform(units)
    # Its columns are in the order of their text, so a stable sort breaks ties by text.
    top = np.argsort(-np.asarray(everything.sum(axis=0))[0], kind="stable")[:300]

    counter = NgramCounter(books[:2], books[2:])
    names, matrix = counter.count(tokens, n, unit_length, 300)
    assert names == vectorizer.get_feature_names_out()[top].tolist()
    assert np.array_equal(matrix, everything[:, top].toarray())
    assert np.array_equal(counter.count(tokens, n, unit_length, 100).matrix, matrix[:, :100])


@pytest.mark.parametrize("tokens", ["word", "char"])
@pytest.mark.parametrize("n", [2, 6, 23])
def test_a_large_alphabet_overflows_nothing(tokens, n):
    # 50,000² passes 32 bits, and 50,000⁵ passes 64.
    order = np.random.default_rng(0).permutation(50_000).tolist()
    words = [chr(0x20000 + code) for code in order]
    text_1, text_2 = [words], [words[-500:] * 2]
    names, matrix = NgramCounter(text_1, text_2).count(tokens, n, 500, 20)
    assert (names, matrix.tolist()) == plain_counts(text_1, text_2, tokens, n, 500, 20)


def test_the_most_frequent_ngram_depends_on_the_unit_length():
    counter = NgramCounter([list("xabyzabw")], [list("cd")])
    assert counter.count("word", 2, 4, 1).names == ["a b"]
    assert counter.count("word", 2, 2, 1).names == ["b w"]


def test_culling_keeps_a_word_that_is_exactly_on_the_limit_in_both_texts():
    # In floating point, 1.1 * 100,000 / 10,000 is a little over 11.
    def book(**counts):
        words = list(Counter(counts).elements())
        return words + ["the"] * (100_000 - len(words))

    counter = NgramCounter([book(even=11, uneven=900)], [book(even=11, uneven=10)])
    assert counter.count("word", 1, 1000, 300, cull=1.1).names == ["the", "even"]


@pytest.mark.parametrize(("n", "unit_length", "units"), [(10**30, 2, 2), (1, 10**30, 0)])
def test_settings_past_the_text_give_no_columns(n, unit_length, units):
    counts = NgramCounter([["a", "b"]], [["c", "d"]]).count("char", n, unit_length, 300)
    assert counts.matrix.shape == (units, 0)


@pytest.mark.parametrize(
    "fault",
    [{"tokens": "x"}, {"n": 0}, {"unit_length": 0}, {"features": -1}, {"cull": float("nan")}],
)
def test_a_bad_setting_is_named(fault):
    setting = {"tokens": "word", "n": 1, "unit_length": 1, "features": 1} | fault
    with pytest.raises(InputError, match=f"^--{next(iter(fault)).replace('_', '-')} is"):
        NgramCounter([["a"]], [["b"]]).count(**setting)


def test_unit_texts_drop_the_remainder():
    assert unit_texts(list("abcde"), 2) == ["a b", "c d"]
    assert unit_texts(list("abcd"), 4) == ["a b c d"]
    assert unit_texts(list("abc"), 4) == []
