"""From a reader's passages to a Document: the one step of choosing, the same for every format."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from runner.io.document import Document
from runner.io.formats.editions.numbered import has_numbers, without_numbers
from runner.io.formats.editions.sigla import without_sigla
from runner.io.omissions import omission_warning, words_by_kind
from runner.io.passage import BOILERPLATE, TEXT, Lines, Passage
from runner.io.source import Format, Source
from runner.io.split_words import join_bracketed, join_clitics
from tasks.errors import InputError
from tasks.phrases import listed
from tasks.text.beta_code import from_beta_code, is_beta_code
from tasks.text.characters import normalise, strip_diacritics, unify_line_ends
from tasks.text.gutenberg import blank_boilerplate
from tasks.text.line_breaks import mend_broken_words
from tasks.text.oddities import find_oddity
from tasks.text.strays import stray_warnings

_BROKEN = re.compile(r"\w[-\xad¬⸗]\s*\Z")
_LISTED = 12


class NothingSelectedError(InputError):
    """The file is sound, but has none of the speakers or elements that were asked for."""


def select(source: Source, format: Format, name: str) -> Document:
    read_as = source.read_as
    if read_as.select and not format.selects:
        raise InputError(
            f"--select chooses elements of TEI, OSIS or other XML, but {source.name} is read as "
            f"{format.name}. Leave --select out."
        )
    found = without_sigla(_read(source, format), read_as.language)
    left_out = [passage for passage in found if passage.kind != TEXT]
    passages = [passage for passage in found if passage.kind == TEXT]
    if is_beta_code(" ".join(passage.text for passage in passages)):
        passages = list(map(_in_greek_letters, passages))
    if read_as.speaker:
        passages = _spoken(passages, source, left_out)
    chosen: Sequence[Passage]
    if format.lined and not any(passage.reference for passage in passages):
        text = _tidy("\n".join(passage.text for passage in passages), source, left_out)
        chosen, unit, lines = Lines(text), "line", text.count("\n") + 1
    else:
        chosen, unit = _with_references(_tidy_passages(passages, source, left_out))
        text = "\n\n".join(passage.text for passage in chosen)
        lines = int(passages[-1].attributes.get("line", 0)) if passages else 0
    if not any(map(str.isalnum, text)):
        raise _empty(source, left_out)
    oddity = find_oddity(text)
    doubts = [oddity.warning(name)] if oddity else []
    doubts += filter(None, [*stray_warnings(text, name), omission_warning(left_out, text, name)])
    return Document(
        *(name, format.name, chosen, text.strip(), read_as, unit, words_by_kind(left_out)),
        lines=lines,
        warnings=(*source.warnings, *doubts),
    )


def _in_greek_letters(passage: Passage) -> Passage:
    layers = {
        layer: tuple(map(from_beta_code, values)) if layer in ("word", "lemma") else values
        for layer, values in passage.layers.items()
    }
    return replace(passage, text=from_beta_code(passage.text), layers=layers)


def _read(source: Source, format: Format) -> list[Passage]:
    """Verse numbers may be typed into any format that has no references of its own."""
    passages = list(format.read(source))
    read = [passage for passage in passages if passage.kind == TEXT]
    is_bare = not any(p.reference or p.attributes or p.layers for p in read)
    if format.name in ("plain", "numbered") or not is_bare:
        return passages
    text = ("\n" if format.lined else "\n\n").join(passage.text for passage in read)
    if not has_numbers(text):
        return passages
    verses = without_numbers(text, source)
    return [
        *(passage for passage in passages if passage.kind != TEXT),
        *(verses if format.lined else (replace(verse, attributes={}) for verse in verses)),
    ]


def speaker_key(name: str) -> str:
    """One key for `HAMLET.`, `Hamlet` and `#hamlet`."""
    return "".join(filter(str.isalnum, strip_diacritics(normalise(name).casefold())))


def speaker_keys(passage: Passage) -> set[str]:
    names = [passage.attributes.get("speaker", ""), *passage.attributes.get("who", "").split("|")]
    return {speaker_key(name) for name in names if name}


def _spoken(passages: list[Passage], source: Source, left_out: list[Passage]) -> list[Passage]:
    wanted = set(map(speaker_key, source.read_as.speaker))
    kept = []
    others: Counter[str] = Counter()
    for passage in passages:
        if wanted & speaker_keys(passage):
            kept.append(passage)
        else:
            others[passage.attributes.get("speaker", "")] += len(passage.text.split())
            left_out.append(replace(passage, kind="other speaker"))
    if kept:
        return kept
    names = [name for name, _ in others.most_common() if name]
    if not names:
        raise NothingSelectedError(
            f"{source.name} marks no speakers, so --speaker cannot choose any. "
            "Use an edition that marks them, such as a play in TEI."
        )
    raise NothingSelectedError(
        f"{source.name} has no speaker {' or '.join(map(repr, source.read_as.speaker))}. Those who "
        f"speak most are {listed(names, _LISTED)}."
    )


def _tidy(text: str, source: Source, left_out: list[Passage]) -> str:
    """Every step keeps the number of lines."""
    text = normalise(text)
    book = blank_boilerplate(text)
    if len(book) < len(text):
        lines = zip(text.split("\n"), book.split("\n"), strict=True)
        left_out.append(
            Passage(" ".join(line for line, kept in lines if not kept), kind=BOILERPLATE)
        )
    language = source.read_as.language
    return mend_broken_words(join_clitics(join_bracketed(book, language), language), language)


def _tidy_passages(
    passages: list[Passage], source: Source, left_out: list[Passage]
) -> tuple[Passage, ...]:
    """Boilerplate and broken words reach over passages, so these are tidied as one text."""
    texts = [unify_line_ends(passage.text).strip() for passage in passages]
    texts = [text + ("\n" if _BROKEN.search(text[-2:]) else "\n\n") for text in texts]
    lines = _tidy("".join(texts), source, left_out).split("\n")
    tidied, start = [], 0
    for passage, text in zip(passages, texts, strict=True):
        end = start + text.count("\n")
        if tidy := "\n".join(lines[start:end]).strip():
            tidied.append(passage if tidy == passage.text else replace(passage, text=tidy))
        start = end
    return tuple(tidied)


def _with_references(passages: Sequence[Passage]) -> tuple[tuple[Passage, ...], str]:
    """The passages, each with a reference, and what these count if they are not the file's own."""
    if any(passage.reference for passage in passages):
        # What stands before the first reference, or between two, goes by the nearest.
        last = next(passage.reference for passage in passages if passage.reference)
        filled = []
        for passage in passages:
            filled.append(passage if passage.reference else replace(passage, reference=last))
            last = passage.reference or last
        return tuple(filled), ""
    for unit in ("line", "row"):
        if all(unit in passage.attributes for passage in passages):
            return tuple(replace(p, reference=p.attributes[unit]) for p in passages), unit
    pieces = [
        (passage, text)
        for passage in passages
        for text in ([passage.text] if passage.layers else re.split(r"\n\s*\n", passage.text))
    ]
    numbered = enumerate(pieces, 1)
    return tuple(replace(p, text=text, reference=str(n)) for n, (p, text) in numbered), "paragraph"


def _empty(source: Source, left_out: list[Passage]) -> InputError:
    if source.read_as.select:
        return NothingSelectedError(
            f"--select {source.read_as.select} finds no words in {source.name}. "
            "Check the names of its elements; //l, say, means every <l>."
        )
    found = ", ".join(words_by_kind(left_out))
    kinds = f", other than what is left out ({found})" if found else ""
    return InputError(
        f"{source.name} is empty: it has no words{kinds}. Check that it is the right file."
    )
