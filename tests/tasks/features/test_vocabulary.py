"""The vocabulary against plain Counters."""

import pickle
from collections import Counter

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tasks.coded import Coded
from tasks.features.vocabulary import Vocabulary
from tasks.text.marks import marks_in

WORDS = st.sampled_from(["a", "ab", "b", "ba", "aba", "é", "的", ",", "—"])
TEXTS = st.lists(st.lists(WORDS, max_size=25), max_size=4)
VOCABULARIES = st.builds(
    Vocabulary,
    tokens=st.sampled_from(["word", "char"]),
    n=st.integers(1, 4),
    features=st.sampled_from([2, 9, None]),
    cull=st.sampled_from([0, 0, 500]),
    mask=st.frozensets(WORDS, max_size=2),
    keep=st.none() | st.frozensets(WORDS, max_size=5),
    punctuation=st.booleans(),
)


def sifted(text, vocabulary):
    return [w for w in text if w not in vocabulary.mask and (vocabulary.punctuation or w.isalpha())]


def plain_ngrams(text, vocabulary):
    words, n = sifted(text, vocabulary), vocabulary.n
    items = [(w, vocabulary.keep is None or w in vocabulary.keep or not w.isalpha()) for w in words]
    if vocabulary.tokens == "char":
        letters = []
        for word, kept in items:
            letters += [(" ", kept or letters[-1][1])] if letters else []
            letters += [(letter, kept) for letter in word]
        items = letters
    runs = (items[start : start + n] for start in range(len(items) - n + 1))
    glue = " " if vocabulary.tokens == "word" else ""
    return Counter(glue.join(t for t, _ in run) for run in runs if all(ok for _, ok in run))


@settings(max_examples=300, deadline=None, derandomize=True, database=None)
@given(VOCABULARIES, TEXTS, TEXTS)
def test_it_is_fitted_on_some_texts_and_counts_any(vocabulary, known, others):
    counters = [plain_ngrams(text, vocabulary) for text in known]
    totals = sum(counters, Counter())
    least = [vocabulary.cull * len(sifted(text, vocabulary)) for text in known]
    eligible = [
        g for g in totals if all(c[g] * 10_000 >= x for c, x in zip(counters, least, strict=True))
    ]
    names = sorted(eligible, key=lambda gram: (-totals[gram], gram))[: vocabulary.features]
    rows = [[plain_ngrams(text, vocabulary)[name] for name in names] for text in known + others]

    parts = vocabulary.read([*known, *map(Coded.of, others)]).whole()
    fitted = vocabulary.fit(parts[: len(known)])
    assert fitted.names == vocabulary.fit(known).names == names
    assert fitted.count(parts).tolist() == rows
    assert pickle.loads(pickle.dumps(fitted)).count(others).tolist() == rows[len(known) :]


def test_features_can_be_ranked_by_parts_and_need_a_spread():
    vocabulary = Vocabulary(features=None)
    parts = vocabulary.read(["xxxxxxab", "abac", "acdd"]).cut(2)
    assert vocabulary.fit(parts).names == list("xabcd")
    assert vocabulary.fit(parts, by_parts=True).names == list("axbcd")
    assert vocabulary.fit(parts[::-1], spread=2 / 3).names == list("abc")


def test_a_limited_number_of_parts_is_spread_over_each_text():
    parts = Vocabulary().read(["a" * 103, "", "b" * 25]).cut(10, most=3)
    assert parts.starts.tolist() == [10, 50, 80, 103, 113]
    assert (parts.texts.tolist(), set(parts.lengths)) == ([0, 0, 0, 2, 2], {10})


@pytest.mark.parametrize("gap", ['_,"--', ",”—", ",» –"])
def test_printers_spell_marks_alike(gap):
    assert marks_in(gap) == [",", '"', "—"]
