"""Two texts: do they differ in style by more than streaks of theme explain?"""

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from runner.direct.analysis import analyse, warn_of_language
from runner.direct.authorship import read_authorship
from runner.direct.door import entry_point
from runner.direct.results import Comparison
from runner.direct.settings import Settings
from runner.io.account import log_reading
from runner.io.document import Document, Trace
from runner.io.documents import open_document
from tasks.comparison.overlap import shared_share
from tasks.comparison.units import Division
from tasks.errors import InputError
from tasks.text.conventions import convention_warnings, conventions

_NOTABLE_OVERLAP = 0.2
_MOST_WARNINGS = 5


@entry_point(Settings)
def compare(
    a: str | Path, b: str | Path, *, shelf: str | Path | None = None, **options: Any
) -> Comparison:
    """Test two texts for a difference in style, and read their authorship.

    Args:
        a: A file, or a folder whose files are joined.
        b: The other text.
        shelf: A file from `runner shelf build`, in place of the language's own shelf.
        **options: The flags of `runner compare`, as keywords: `unit_length=500`, say.
            `masks` is a list, and `masks=()` masks nothing.

    Returns:
        A result with `mcc`, `p`, `significant`, `best_possible_p`, `notes`, `authorship`, `sides`
        and `map`. Its `to_dict()` is what `--json` prints.

    Raises:
        InputError: A ValueError that names the file or option at fault.

    Example:
        >>> from runner import compare
        >>> result = compare("books/Ash_1.txt", "books/Birch_1.txt", seed=1)
        >>> result.significant, result.p < 0.05
        (True, True)
    """
    settings = Settings.of(**options)
    cleaning, paths = settings.cleaning(), (Path(a), Path(b))
    names, readings = _side_names(*paths), [settings, settings]
    if settings.speaker and paths[0].resolve() == paths[1].resolve():
        if len(settings.speaker) != 2:
            raise InputError(
                f"{a} is on both sides, so each needs a speaker of its own. Give --speaker twice."
            )
        names = settings.speaker[0], settings.speaker[1]
        readings = [replace(settings, speaker=(name,)) for name in names]
    first, second = (
        open_document(path, reading, quiet=True)
        for path, reading in zip(paths, readings, strict=True)
    )
    if readings[0] is readings[1]:
        log_reading([first, second], cleaning)
    else:
        for document in (first, second):
            log_reading([document], cleaning)
    files = [
        (file, bool(side))
        for side, document in enumerate((first, second))
        for file in document.parts or [document]
    ]
    for file, _ in files:
        warn_of_language(file.name, file.text, settings.language)
    authorship = read_authorship(first.text, second.text, shelf=shelf, language=settings.language)
    division = Division.of(
        [file.words(cleaning) for file, _ in files],
        [side for _, side in files],
        [file.name for file, _ in files],
        names,
        separate=True,
        cite=partial(_cite, first.trace(cleaning), second.trace(cleaning)),
    )
    habits = [
        conventions(name, text.words(cleaning), text.format, _layer_of(text, settings))
        for name, text in zip(names, (first, second), strict=True)
    ]
    notes = [*first.warnings, *second.warnings][:_MOST_WARNINGS]
    notes += convention_warnings(habits)
    return analyse(division, settings, authorship, [*_overlap_notes(division), *notes])


def _layer_of(text: Document, settings: Settings) -> str:
    own = settings.lemmas or settings.layer in text.layers
    return settings.layer if own else f"{settings.layer} (from spaCy)"


def _cite(first: Trace, second: Trace, start: int, stop: int) -> str:
    edge = len(first.words)
    return first.cite(start, stop) if start < edge else second.cite(start - edge, stop - edge)


def _side_names(a: Path, b: Path) -> tuple[str, str]:
    """The shortest names that tell the two sides apart."""
    for names in ((a.name, b.name), (str(a), str(b)), (f"{a} (1)", f"{b} (2)")):
        if all(names) and names[0] != names[1]:
            break
    # A file name may hold bytes that are no text, and that no report could store.
    first, second = (name.encode(errors="replace").decode() for name in names)
    return first, second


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
