"""The recurrence test on passages that a program already holds."""

import itertools
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from runner.direct.door import entry_point
from runner.io.document import Document
from runner.io.documents import open_document
from runner.io.masks import resolve_cleaning
from runner.io.read_as import ReadAs
from runner.io.texts import as_read
from tasks import defaults
from tasks.errors import InputError
from tasks.seeds import resolve_seed
from tasks.significance.arguments import Seed, either
from tasks.significance.recurrence import RecurrenceResult, ViewedText, ring_of, run_recurrence
from tasks.text.cleaning import clean_passages
from tasks.text.masks import builtin_mask


@entry_point()
def recurrence_test(
    passages: Iterable[str] | Path | Document,
    labels: Iterable[Any],
    *,
    language: str = defaults.LANGUAGE,
    masks: Sequence[str] | None = None,
    diacritics: str = defaults.DIACRITICS,
    surrogates: int | None = None,
    seed: Seed = None,
    n_resamples: int | None = None,
    rng: Seed = None,
) -> RecurrenceResult:
    """Test whether separate blocks of one label resemble each other more than chance would have it.

    A block is a run of passages with one label. A small p means a difference that recurs, which
    a second narrator or genre gives as well as a second author.

    Args:
        passages: The text in reading order, in pieces of any length: verses, scenes or chapters.
            A Document, or a Path, stands for its `passages`.
        labels: One for each passage, of two kinds or more. None, NaN or "" leaves a passage out.
        language: The text's language, such as "de". It sets the built-in masks and contractions.
        masks: Words to drop: built-in lists or files of words. The default is the language's
            pronouns and titles, and `[]` drops nothing.
        diacritics: "keep" or "strip".
        surrogates: The number of invented theories, 1000 unless given.
        seed: An integer, 0 unless given, or a Generator to advance.
        n_resamples: SciPy's name for `surrogates`.
        rng: SciPy's name for `seed`.

    Returns:
        The `p` (also `pvalue`), whether it is `significant`, the `statistic`, and the invented
        theories' `null_distribution`.

    Raises:
        InputError: A ValueError, for unequal lengths, or unless two labels have two blocks each.
            A first and a last block with the same label count as one.

    Example:
        >>> from runner import recurrence_test
        >>> books = {name: open(f"books/{name}_1.txt").read().split() for name in ("Ash", "Birch")}
        >>> labels = ["Birch" if at in (3, 11, 12, 25, 34) else "Ash" for at in range(40)]
        >>> passages = [" ".join(books[name][200 * at :][:200]) for at, name in enumerate(labels)]
        >>> recurrence_test(passages, labels).p < 0.05
        True
    """
    count = either(surrogates=surrogates, n_resamples=n_resamples)
    randomness = np.random.default_rng(resolve_seed(seed, rng))
    read_as, document = ReadAs(language=language), None
    if isinstance(passages, Path | Document):
        read_as = as_read([passages], read_as)
        document = open_document(passages, read_as)
        passages = [passage.text for passage in document.passages]
    texts = _as_list(passages, "passages")
    kept, numbers = _labelled(texts, _as_list(labels, "labels"))
    if masks is None:
        masks = [mask for mask in defaults.MASKS if builtin_mask(mask, read_as.language)]
    masks = [masks] if isinstance(masks, str) else masks
    cleaning = resolve_cleaning(read_as, diacritics=diacritics, masks=masks)
    if document is None:
        words = clean_passages([texts[at] for at in kept], cleaning)
    else:
        words = list(map(document.passage_words(cleaning).__getitem__, kept))
    of_word = np.repeat(numbers, [len(passage) for passage in words])
    if not len(of_word):
        raise InputError("`passages` has no words with a label. Pass the text of each passage.")
    ring = ring_of(of_word)
    if not ring.has_enough_blocks:
        raise InputError(
            "The theory has too few blocks for anything to recur: two labels need two separate "
            "blocks each, of more than a few words. A first and a last block with the same label "
            "count as one. Use `partition`, which then runs the seam test."
        )
    text = ViewedText.of(list(itertools.chain.from_iterable(words)))
    return run_recurrence(text, ring, defaults.SURROGATES if count is None else count, randomness)


def _as_list(values: Iterable[Any], name: str) -> list[Any]:
    if isinstance(values, str | bytes | set | dict) or not isinstance(values, Iterable):
        raise InputError(
            f"`{name}` is a {type(values).__name__}. Pass a list with one entry for each passage, "
            "in reading order."
        )
    return list(values)


def _labelled(passages: list[Any], labels: list[Any]) -> tuple[list[int], list[int]]:
    """The places of the passages that have a label, and their labels as numbers."""
    import pandas as pd

    if len(passages) != len(labels):
        raise InputError(
            f"There are {len(passages):,} passages and {len(labels):,} labels. "
            "Give one label for each passage, in the same order."
        )
    kept, numbers = [], []
    number_of: dict[Any, int] = {}
    for at, (passage, label) in enumerate(zip(passages, labels, strict=True)):
        if not isinstance(passage, str):
            raise InputError(
                f"`passages` holds a {type(passage).__name__} at position {at} (counting from 0). "
                "Pass each passage as one string."
            )
        if pd.api.types.is_list_like(label):
            raise InputError(
                f"`labels` holds a {type(label).__name__} at position {at} (counting from 0). "
                "Give each passage one name or number."
            )
        if not pd.isna(label) and str(label).strip():
            kept.append(at)
            numbers.append(number_of.setdefault(label, len(number_of)))
    return kept, numbers
