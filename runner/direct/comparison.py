"""Two texts: do they differ in style by more than streaks of theme explain?"""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from runner.direct.analysis import analyse, in_shelf_language
from runner.direct.authorship import read_authorship
from runner.direct.door import entry_point
from runner.direct.pair import TwoTexts
from runner.direct.results import Comparison
from runner.direct.settings import Settings
from runner.io.account import log_how_read, warn_of_language
from runner.io.document import Document, Trace
from runner.io.documents import open_document
from runner.io.texts import Text, Texts, as_read, as_text, name_of, printable, same_text
from tasks.comparison.overlap import shared_share, written_apart
from tasks.comparison.units import Division
from tasks.comparison.zeta import craigs_zeta
from tasks.errors import InputError
from tasks.features.vocabulary import check_count
from tasks.text.conventions import convention_warnings, conventions

_NOTABLE_OVERLAP = 0.2
_MOST_WARNINGS = 5
_ONE_TEXT = (
    "Two parts of one text can differ as its subject moves on. `runner partition` tests whether "
    "their boundary stands out among the text's others."
)


@entry_point(Settings)
def compare(
    a: Text,
    b: Text | None = None,
    *,
    range: str | Sequence[str] | None = None,
    shelf: str | Path | None = None,
    others: Texts | None = None,
    sample: int | None = None,
    **options: Any,
) -> TwoTexts:
    """Test two texts for a difference in style, and read their authorship.

    Args:
        a: A file, a folder whose files are joined, or a Document.
        b: The other text. Leave it out to compare two ranges or two speakers of `a`.
        range: The part of each text, such as `("Isa 1–39", "Isa 40–66")`, or one for both.
        sample: The words in each of the pieces that Zeta counts. Chosen from the lengths.
        shelf: For the reading on authorship, as in `authorship`.
        others: Likewise.
        **options: The flags of `runner compare`, as keywords: `unit_length=500`, say.
            `masks` is a list, and `masks=()` masks nothing. `keep` is a file or a list of words.
            `method` may be a scikit-learn classifier or clusterer.

    Returns:
        A result with `mcc`, `p`, `significant`, `best_possible_p`, `notes`, `authorship`, `sides`,
        `zeta` and `map`, and with `to_dict()`, `tables` and `save(folder)`.

    Raises:
        InputError: A ValueError that names the file or option at fault.

    Example:
        >>> from runner import compare
        >>> result = compare("books/Ash_1.txt", "books/Birch_1.txt", seed=1)
        >>> result.significant, result.p < 0.05
        (True, True)
    """
    if sample is not None:
        check_count("--sample", sample)
    texts = as_text(a), as_text(a if b is None else b)
    settings = in_shelf_language(as_read(texts, Settings.of(**options)), shelf)
    cleaning = settings.cleaning()
    names, (first, second) = _open_sides(texts, _two_ranges(range), settings, b is None)
    for group in [[first, second]] if first.read_as == second.read_as else [[first], [second]]:
        log_how_read(group, cleaning)
    files = [
        (file, bool(side))
        for side, document in enumerate((first, second))
        for file in document.parts or [document]
    ]
    for file, _ in files:
        warn_of_language(file.name, file.text, settings.language)
    authorship = read_authorship(
        first.text,
        second.text,
        shelf=shelf,
        language=settings.language,
        others=others,
        read_as=settings,
    )
    traces = first.trace(cleaning), second.trace(cleaning)
    division = Division.of(
        [file.words(cleaning) for file, _ in files],
        [side for _, side in files],
        [file.name for file, _ in files],
        names,
        separate=True,
        cite=partial(_cite, *traces),
    )
    habits = [
        conventions(name, trace.words, trace.document.format, _layer_of(trace.document, settings))
        for name, trace in zip(names, traces, strict=True)
    ]
    notes = [*dict.fromkeys([*first.warnings, *second.warnings])][:_MOST_WARNINGS]
    notes += convention_warnings(habits)
    if first.ranges != second.ranges and same_text(*texts):
        notes.append(_ONE_TEXT)
    found = analyse(division, settings, authorship, [*_overlap_notes(division), *notes])
    return TwoTexts(
        **vars(replace(found, notes=(*found.notes, *_spacing_notes(found)))),
        zeta=craigs_zeta(division, found.score.procedure.vocabulary, sample),
        texts=traces,
        cleaning=cleaning,
    )


def _two_ranges(given: str | Sequence[str] | None) -> list[str | None]:
    ranges: list[Any] = [given] if isinstance(given, str) else list(given or ())
    if len(ranges) > 2 or not all(isinstance(one, str | None) for one in ranges):
        raise InputError(
            f"--range is {given!r}. Give one for each text, or one for both, such as 'Isa 1-39'. "
            "Join the pieces of one side with semicolons."
        )
    return (ranges * 2)[:2] or [None, None]


def _open_sides(
    texts: Sequence[Path | Document], ranges: list[str | None], settings: Settings, alone: bool
) -> tuple[tuple[str, str], list[Document]]:
    """The sides' names and passages. One text on both sides is divided by range or by speaker."""
    names, choices = _side_names(texts, ranges), [settings, settings]
    if (alone or settings.speaker) and same_text(*texts) and ranges[0] == ranges[1]:
        if len(settings.speaker) != 2:
            raise InputError(
                f"{name_of(texts[0])} is on both sides. Give a second text, or two of --range, "
                "or two of --speaker."
            )
        names = settings.speaker[0], settings.speaker[1]
        choices = [replace(settings, speaker=(name,)) for name in names]
    sides = zip(texts, choices, ranges, strict=True)
    return names, [open_document(text, own, quiet=True, range=part) for text, own, part in sides]


def _layer_of(text: Document, settings: Settings) -> str:
    own = settings.lemmas or settings.layer in text.layers
    return settings.layer if own else f"{settings.layer} (from spaCy)"


def _cite(first: Trace, second: Trace, start: int, stop: int) -> str:
    edge = len(first.words)
    return first.cite(start, stop) if start < edge else second.cite(start - edge, stop - edge)


def _side_names(texts: Sequence[Path | Document], ranges: list[str | None]) -> tuple[str, str]:
    """The shortest names that tell the two sides apart."""
    parts = [f" ({part})" if part else "" for part in ranges]
    short, full = [text.name for text in texts], list(map(name_of, texts))
    for names in (short, full, [f"{full[0]} (1)", f"{full[1]} (2)"]):
        first, second = (printable(name + part) for name, part in zip(names, parts, strict=True))
        if all(names) and first != second:
            break
    return first, second


def _spacing_notes(found: Comparison) -> list[str]:
    if found.settings.layer != "word" or found.settings.tokens != "word":
        return []
    division = found.score.units.division
    marking = {word for side in found.sides for mark in side.marks for word in mark.name.split()}
    apart = written_apart(division, marking)
    return [
        f"{division.names[side]} writes {', '.join(phrases)} as two words, and "
        f"{division.names[1 - side]} as one. That may be the edition's habit, and not the "
        "author's, yet it is among what marks the texts."
        for side in (0, 1)
        if (phrases := [f"“{phrase}”" for own, phrase in apart if own == side])
    ]


def _overlap_notes(division: Division) -> list[str]:
    edge = division.word_counts[0]
    if 2 * edge == len(division.words) and division.words[:edge] == division.words[edge:]:
        return ["The two texts are the same, word for word, so there is nothing to tell apart."]
    if (shared := shared_share(division)) <= _NOTABLE_OVERLAP:
        return []
    return [
        f"About {shared:.0%} of the shorter text is also in the other, word "
        "for word. Shared passages hide any difference: take them out of one side."
    ]
