"""Find names without a model: words that are capitalised in the middle of sentences."""

import itertools
from collections import Counter

import regex

from tasks.errors import InputError
from tasks.text.masks import abbreviated_titles
from tasks.text.words import FORM, spell_out

NAME_SHARE = 0.9
_ALL_CAPITALS_SHARE = 0.8
_ENOUGH_USES = 50
_NEVER_NAMES = frozenset({"i", "o"})

_BLANK_LINE = regex.compile(r"\n[^\S\n]*+\n\s*+")
# After these a capital says nothing: a sentence, a quotation or an aside may be starting.
_STOP = regex.compile(r"[.!?:\"“”„«»‹›‚(\[—–―¿¡։]|--")


def capitalised_words(text: str, language: str) -> frozenset[str]:
    """Lower-case words that have a capital in at least 90% of their mid-sentence uses."""
    uses: Counter[str] = Counter()
    capitals: Counter[str] = Counter()
    for form, count in _mid_sentence_forms(text, language).items():
        word = _bearer(form, language)
        uses[word] += count
        if _has_capital(form, language):
            capitals[word] += count
    if uses.total() >= _ENOUGH_USES and capitals.total() > _ALL_CAPITALS_SHARE * uses.total():
        raise InputError(
            f"entities: capitals would remove most of the text that begins {text.strip()[:40]!r}, "
            "which is written in capitals. Set entities to none."
        )
    names = {word for word, count in capitals.items() if count / uses[word] >= NAME_SHARE}
    return frozenset(names - _NEVER_NAMES)


def _bearer(form: str, language: str) -> str:
    """The word of a form that a capital would belong to: Emma in "Emma's" and in "d'Emma"."""
    return spell_out(form, language)[0 if language == "en" else -1]


def _has_capital(form: str, language: str) -> bool:
    if language != "en" and len(spell_out(form, language)) > 1:
        form = form.rpartition("'")[2]
    return form[0].isupper() or form[0].istitle()


def _mid_sentence_forms(text: str, language: str) -> Counter[str]:
    # A book has ten times fewer distinct chunks than chunks, so each is looked at once.
    chunks = _stop_at_breaks(text).split()
    titles = abbreviated_titles(language)
    forms: Counter[str] = Counter()
    first_form, runs_on = {}, {}
    for chunk, count in Counter(chunks).items():
        matches = list(FORM.finditer(chunk))
        if not matches:
            runs_on[chunk] = chunk in (",", ";", "&")
            continue
        lead, tail = chunk[: matches[0].start()], chunk[matches[-1].end() :]
        if not _may_start_sentence(lead):
            first_form[chunk] = matches[0][0]
        for before, match in itertools.pairwise(matches):
            if not _may_start_sentence(chunk[before.end() : match.start()]):
                forms[match[0]] += count
        is_title = tail == "." and matches[-1][0].lower() in titles
        runs_on[chunk] = is_title or not _STOP.search(tail)
    following = itertools.compress(chunks[1:], map(runs_on.__getitem__, chunks))
    for chunk, count in Counter(following).items():
        if chunk in first_form:
            forms[first_form[chunk]] += count
    return forms


def _may_start_sentence(gap: str) -> bool:
    return "'" in gap or bool(_STOP.search(gap))


def _stop_at_breaks(text: str) -> str:
    """Put a full stop after each paragraph, and after each line of verse."""
    paragraphs = [paragraph.split("\n") for paragraph in _BLANK_LINE.split(text)]
    starts = [[_starts_with_capital(line) for line in lines[1:]] for lines in paragraphs]
    all_verse = 2 * sum(map(sum, starts)) > sum(map(len, starts)) >= 3
    return " . ".join(
        (" . " if all_verse or (len(capitals) >= 3 and all(capitals)) else " ").join(lines)
        for lines, capitals in zip(paragraphs, starts, strict=True)
    )


def _starts_with_capital(line: str) -> bool:
    return line.lstrip(" \t\"'“„«(_")[:1].isupper()
