"""Tell the user how files were read: format, layer, words, and what was left out."""

import logging
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from runner.io.document import Document
from runner.io.omissions import plural
from runner.io.selection import speaker_key, speaker_keys
from tasks.text.cleaning import Cleaning, boundaries_warning, clean
from tasks.text.language import language_warning

log = logging.getLogger(__name__)

_LANGUAGE_SAMPLE = 100_000  # characters
_MOST_LINES = 12
_LEAST_ANNOTATED = 0.9


@dataclass(frozen=True)
class Account:
    """How one file was read. It is small, so that a worker can hand it back."""

    name: str
    format: str
    layer: str
    by_spacy: bool
    words: int | None
    without: tuple[str, ...]
    """What the cleaning dropped."""
    left_out: Mapping[str, int]
    silent: tuple[str, ...]
    """The speakers who were asked for, and are not in this file."""
    warnings: tuple[str, ...]
    marks: bool = False
    """Whether punctuation marks are among the words."""
    morphemes: bool = False
    idle_field: bool = False
    """Whether a field was named, and this file has none."""


def warn_of_language(name: str, text: str, language: str) -> None:
    # From the middle, past any title page, and unmasked: pronouns help to tell a language.
    start = max(len(text) - _LANGUAGE_SAMPLE, 0) // 2
    words = clean(text[start : start + _LANGUAGE_SAMPLE], Cleaning(language=language))
    if warning := language_warning(words, language):
        log.warning("%s: %s", name, warning)


def log_how_read(documents: Sequence[Document], cleaning: Cleaning | None = None) -> None:
    """The words are those that `cleaning` counts. Each document keeps them for its caller."""
    counting = log.isEnabledFor(logging.INFO)
    files = [part for document in documents for part in document.parts or (document,)]
    log_accounts([account_of(file, cleaning, counting=counting) for file in files])


def account_of(
    document: Document,
    cleaning: Cleaning | None = None,
    *,
    words: int | None = None,
    counting: bool = True,
) -> Account:
    """With `words`, or without `counting`, nothing is counted here."""
    read_as = document.read_as
    layer = "lemma" if cleaning and cleaning.lemmas else read_as.layer
    by_spacy = bool(cleaning and cleaning.lemmas) or layer not in document.layers
    # Without a cleaning, the caller's spaCy pipeline is unknown.
    if words is None and counting and (cleaning or not by_spacy):
        words = sum(map(len, document.passage_words(cleaning)))
    without = []
    if cleaning and cleaning.entities != "none":
        without.append("names")
    if cleaning and cleaning.masked:
        without.append("masked words")
    spoken = document.passages if read_as.speaker else ()
    heard = {key for passage in spoken for key in speaker_keys(passage)}
    doubts = [boundaries_warning(document.text, read_as.boundaries)]
    if layer != "word" and not by_spacy:
        doubts.append(_coverage_warning(document, layer))
    return Account(
        *(document.name, document.format, layer, by_spacy, words, tuple(without)),
        left_out=document.left_out,
        silent=tuple(name for name in read_as.speaker if speaker_key(name) not in heard),
        warnings=(*document.warnings, *(f"{document.name}: {line}" for line in doubts if line)),
        morphemes=document.counts_morphemes,
        marks=bool(cleaning and cleaning.punctuation),
        idle_field=bool(read_as.field) and document.format not in ("json", "table"),
    )


def log_accounts(accounts: Sequence[Account]) -> None:
    """A line for each file; for many, a line for each format. Then the warnings."""
    groups = [[account] for account in accounts]
    if len(accounts) > _MOST_LINES:
        formats = dict.fromkeys(account.format for account in accounts)
        groups = [[account for account in accounts if account.format == name] for name in formats]
    for group in groups:
        log.info("%s", _sentence(group))
    log_warnings(accounts)


def log_warnings(accounts: Sequence[Account]) -> None:
    warnings = [line for account in accounts for line in account.warnings]
    if len(warnings) > _MOST_LINES:
        warnings[_MOST_LINES:] = [f"{len(warnings) - _MOST_LINES:,} more warnings are not shown."]
    for warning in warnings + (_joint_warnings(accounts) if accounts else []):
        log.warning("%s", warning)


def _sentence(accounts: Sequence[Account]) -> str:
    first = accounts[0]
    name = first.name if len(accounts) == 1 else f"{len(accounts):,} files ({first.name}, …)"
    line = f"Read {name} as {first.format}: layer {first.layer}"
    if first.by_spacy:
        line += " (from spaCy)"
    if first.words is not None:
        line += f", {sum(account.words or 0 for account in accounts):,} words"
        line += " and parts of words" if first.morphemes else ""
        line += " and marks" if first.marks else ""
        line += f" without {' and '.join(first.without)}" if first.without else ""
    left_out: Counter[str] = Counter()
    for account in accounts:
        left_out.update(account.left_out)
    kinds = ", ".join(f"{plural(kind)} ({count:,})" for kind, count in left_out.most_common())
    return f"{line}. Left out, in words: {kinds}." if kinds else f"{line}."


def _coverage_warning(document: Document, layer: str) -> str | None:
    tokens = (
        (word, value)
        for passage in document.passages
        if layer in passage.layers
        for word, value in zip(passage.layers["word"], passage.layers[layer], strict=True)
    )
    # Many words have no morphology to speak of.
    tagged = "".join(word for word, value in tokens if value or layer == "morph")
    share = sum(map(str.isalnum, tagged)) / sum(map(str.isalnum, document.text))
    if share >= _LEAST_ANNOTATED:
        return None
    return f"Only {share:.0%} of the text has the layer {layer}."


def _joint_warnings(accounts: Sequence[Account]) -> list[str]:
    warnings = []
    if silent := [n for n in accounts[0].silent if all(n in other.silent for other in accounts)]:
        warnings.append(f"No file has the speaker {' or '.join(map(repr, silent))}.")
    if all(account.idle_field for account in accounts):
        warnings.append("--field has no effect: no file is read as JSON or as a table.")
    origins = {account.by_spacy: account for account in reversed(accounts)}
    if len(origins) > 1:
        warnings.append(
            f"{origins[False].name} has its own {origins[False].layer} layer, but that of "
            f"{origins[True].name} comes from spaCy. The two may differ by convention alone."
        )
    return warnings
