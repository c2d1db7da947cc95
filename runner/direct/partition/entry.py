"""One divided text: does its style follow the user's theory of its parts?"""

from collections.abc import Sequence
from dataclasses import fields, replace
from itertools import groupby
from pathlib import Path
from typing import Any

import numpy as np

from runner.direct.analysis import analyse, in_shelf_language
from runner.direct.authorship import read_authorship
from runner.direct.door import entry_point
from runner.direct.partition.evidence import gather_evidence
from runner.direct.partition.labels import pick_labels
from runner.direct.partition.result import RECURRENCE, SEAM, Decision, Partition, Recurrence
from runner.direct.partition.seams import run_seam_test
from runner.direct.partition.text import LabelledText
from runner.direct.quoting import what_was_counted
from runner.direct.results import Comparison
from runner.direct.settings import Settings
from runner.io.account import warn_of_language
from runner.io.partitions import Theory, read_theory
from runner.io.passage import Lines
from runner.io.texts import Text, as_read, as_text, name_of
from tasks.comparison.units import Division
from tasks.significance.recurrence import Ring, ring_of, run_recurrence
from tasks.significance.seams import FEATURES
from tasks.text.conventions import convention_warnings, conventions

_NOTABLE_SHARE = 0.25


@entry_point(Settings)
def partition(
    path: Text,
    *,
    ranges: str | Path | None = None,
    labels: str | Sequence[str] = (),
    shelf: str | Path | None = None,
    **options: Any,
) -> Partition:
    """Test whether a text's style follows a theory of its parts, and gather the evidence.

    The recurrence test decides where two labels have two blocks each, and else the seam test.

    Args:
        path: A table with the columns `text` and `label`; or, with `ranges`, the text itself,
            as a file, a folder or a Document.
        ranges: A table with the columns `start`, `end` and `label`, or `range` and `label`.
        labels: The labels to keep, or one to set against the rest. The default is all.
        shelf: For the reading on authorship, as in `compare`.
        **options: As in `compare`.

    Returns:
        A result with the `verdict` (`test`, `p`, `significant`), the details of that test in
        `recurrence` or `seam`, and the `evidence` (`labels`, `blocks`, `stretches`). Its own `mcc`,
        `p` and `significant` are the sequential test's, as in `compare`, and do not decide.

    Raises:
        InputError: A ValueError that names the file or option at fault.

    Example:
        >>> from runner import partition
        >>> books = {name: open(f"books/{name}_1.txt").read().split() for name in ("Ash", "Birch")}
        >>> with open("theory.csv", "w") as table:
        ...     print("label,text", file=table)
        ...     for start in range(0, 8000, 2000):
        ...         for name, words in books.items():
        ...             print(f'{name},"{" ".join(words[start : start + 2000])}"', file=table)
        >>> result = partition("theory.csv")
        >>> result.verdict.test, result.verdict.significant, result.recurrence.held_out_accuracy
        ('recurrence', True, 1.0)
    """
    source = as_text(path)
    settings = in_shelf_language(as_read([source], Settings.of(**options)), shelf)
    picked = [labels] if isinstance(labels, str) else [str(label) for label in labels]
    cleaning, vocabulary = settings.cleaning(), settings.vocabulary()
    theory = read_theory(source, Path(ranges) if ranges else None, settings, cleaning)
    names, numbers = pick_labels(name_of(ranges or source), theory, picked)
    text = LabelledText.of(theory.document, cleaning, names, numbers, vocabulary.keep)
    ring = ring_of(text.word_labels)
    notes = [*_file_notes(theory, numbers, text), *_shape_notes(text, ring)]
    sequential = _test_sides(theory, numbers, text, settings, shelf, notes)
    sequential_notes = tuple(note for note in sequential.notes if note not in notes)
    evidence = gather_evidence(text)
    recurrence = seam = None
    if ring.has_enough_blocks:
        rng = np.random.default_rng(settings.seed)
        found = run_recurrence(text.coded, ring, settings.surrogates, rng)
        verdict = Decision(RECURRENCE, found.p, found.significant)
        recurrence = Recurrence(found.p, evidence.accuracy)
    else:
        if vocabulary.features and not options.get("features"):
            vocabulary = replace(vocabulary, features=FEATURES)
        seam = run_seam_test(text, vocabulary)
        verdict = Decision(SEAM, seam.p, seam.significant)
        sequential = replace(sequential, notes=(*seam.notes, *sequential.notes))
    return Partition(
        **{field.name: getattr(sequential, field.name) for field in fields(sequential)},
        name=theory.document.name,
        verdict=verdict,
        recurrence=recurrence,
        seam=seam,
        counted=what_was_counted([theory.document], cleaning),
        evidence=evidence,
        recurring=tuple(names[label] for label in ring.recurring),
        sequential_notes=sequential_notes,
    )


def _test_sides(
    theory: Theory,
    numbers: Sequence[int | None],
    text: LabelledText,
    settings: Settings,
    shelf: str | Path | None,
    notes: Sequence[str],
) -> Comparison:
    """The sequential test takes two sides: of more labels, the largest against the rest."""
    first, names = 0, (text.names[0], text.names[1])
    if len(text.names) > 2:
        first = int(np.bincount(text.word_labels).argmax())
        names = text.names[first], f"not {text.names[first]}"
    passages = theory.document.passages
    texts = passages.texts() if isinstance(passages, Lines) else [p.text for p in passages]
    written: tuple[list[str], list[str]] = [], []
    for passage, number in zip(texts, numbers, strict=True):
        if number is not None:
            written[number != first].append(passage)
    one, other = map("\n".join, written)
    warn_of_language(theory.document.name, f"{one}\n{other}", settings.language)
    authorship = read_authorship(one, other, shelf=shelf, language=settings.language)
    sides, places = (text.labels != first).tolist(), _places(theory, text)
    division = Division.of(text.words, sides, places, names, separate=False, cite=text.cite)
    return analyse(division, settings, authorship, notes)


def _places(theory: Theory, text: LabelledText) -> list[str]:
    """For each passage, the row or the range that gave it its label."""
    document, places = theory.document, []
    for row, group in groupby(text.passages.tolist(), theory.rows.__getitem__):
        run = list(group)
        place = f"row {row}" if document.unit == "row" else document.cite(run[0], run[-1])
        places += [place.replace("–", "-")] * len(run)
    return places


def _file_notes(theory: Theory, numbers: Sequence[int | None], text: LabelledText) -> list[str]:
    notes = [*theory.document.warnings, *theory.notes]
    if others := numbers.count(None) - theory.labels.count(None):
        notes.append(f"Passages with other labels are left out ({others:,}).")
    editions = [conventions(name, text.words_of(at)) for at, name in enumerate(text.names)]
    return notes + convention_warnings(editions)


def _shape_notes(text: LabelledText, ring: Ring) -> list[str]:
    if not ring.has_enough_blocks:
        return []
    notes = []
    if idle := [name for at, name in enumerate(text.names) if at not in ring.recurring]:
        notes.append(
            f"These labels have too few blocks to take part in the test: {', '.join(idle)}."
        )
    if (blurred := ring.blurred(text.word_labels)) > _NOTABLE_SHARE:
        notes.append(
            f"Many blocks are short for the recurrence test's units of about "
            f"{len(text.coded) // ring.units:,} words: {blurred:.0%} of one label's words lie in "
            "units of another. That can hide a difference."
        )
    return notes
