"""From a text to tokens that keep its author's habits and lose its edition, cast and narrator."""

import functools

import numpy as np
import regex

from tasks.authorship import english
from tasks.coded import Coded
from tasks.text.capitals import REMEMBERED_FORMS, are_abbreviations, mark_breaks, names_among
from tasks.text.characters import normalise
from tasks.text.forms import split_forms
from tasks.text.masks import builtin_mask
from tasks.text.spelling import MERGING_LANGUAGES, merged_spelling, standard_spelling
from tasks.text.words import spell_out, written_words

# Raise this whenever a text would get other tokens: a shelf counted the old ones.
# Version 1 merged spellings in English alone, and knew no `standard_spelling`.
TOKENS_VERSION = 2

# Printers choose between a comma, a semicolon and a dash; where the pause falls is the author's.
PAUSE, STOP = ",", "."
MARKS = (PAUSE, STOP)
NAME, NUMBER, PRONOUN = "<name>", "<number>", "<pronoun>"
CLASSES = frozenset([NAME, NUMBER, PRONOUN, *english.PERSONS.values()])

_STOP = regex.compile(r"\p{Sentence_Terminal}")
_MARK = regex.compile(r"--|(?<=\s)-(?=\s)|[\p{Sentence_Terminal}\p{Terminal_Punctuation}()—–―]")
_EDITORIAL = regex.compile(r"\[(?:Illustration|Picture|Footnote|Sidenote|Pg)[^\[\]]{0,2000}\]")


def tokenise(text: str, language: str) -> list[str]:
    """Lower-case words and two marks. Quotation marks and line breaks leave no trace."""
    return list(code_tokens(text, language))


def code_tokens(text: str, language: str, version: int = TOKENS_VERSION) -> Coded:
    """The same tokens, as codes."""
    return words_and_tokens(text, language, version)[1]


def words_and_tokens(
    text: str, language: str, version: int = TOKENS_VERSION
) -> tuple[Coded, Coded]:
    """The plain lower-case words and marks, and the tokens that are made of them."""
    text = _EDITORIAL.sub(" ", normalise(text))
    forms, gaps = split_forms(mark_breaks(text))
    classes = _word_classes(text, forms, gaps, language)
    marks = np.array([(_mark(gap, False), _mark(gap, True)) for gap in gaps.kinds] or [(0, 0)])
    after = marks[gaps.codes, are_abbreviations(forms, language).astype(int)]
    both = np.column_stack([forms.codes + len(MARKS), after]).ravel()
    pieces = [(PAUSE,), (STOP,), *(_words(form, language, version) for form in forms.kinds)]
    words = Coded([*MARKS, *forms.kinds], both[both >= 0]).expand(pieces)
    tokens = _merge_runs(words.map(lambda word: _spelt(word, classes, language, version)))
    return words, english.join_compounds(tokens) if language == "en" else tokens


def _mark(gap: str, after_title: bool) -> int:
    """The place in MARKS of the mark that a gap stands for, or -1 for none."""
    marks = list(_MARK.finditer(gap))
    if (
        after_title
        and marks
        and marks[0][0] == "."
        and len(f"a{gap[: marks[0].end()]}".split()) < 2
    ):
        del marks[0]
    return max((MARKS.index(STOP if _STOP.match(m[0]) else PAUSE) for m in marks), default=-1)


@functools.lru_cache(REMEMBERED_FORMS)
def _words(form: str, language: str, version: int) -> tuple[str, ...]:
    return tuple(filter(None, (written_words if version == 1 else spell_out)(form, language)))


def _word_classes(text: str, forms: Coded, gaps: Coded, language: str) -> dict[str, str]:
    # In a text set in capitals every word would pass for a name.
    sample = text[::7]
    shouted = 2 * sum(map(str.isupper, sample)) > sum(map(str.isalpha, sample))
    names = frozenset() if shouted else names_among(forms, gaps, language)
    classes = dict.fromkeys([*names, *builtin_mask("titles", language)], NAME)
    if language == "en":
        return classes | english.PERSONS
    return classes | dict.fromkeys(builtin_mask("pronouns", language), PRONOUN)


def _spelt(word: str, classes: dict[str, str], language: str, version: int) -> str:
    key, token = _spellings(word, language, version)
    return classes.get(word) or classes.get(key, token)


@functools.lru_cache(REMEMBERED_FORMS)
def _spellings(word: str, language: str, version: int) -> tuple[str, str]:
    """The spelling by which a word may yet have a class, and its token if it has none."""
    if version == 1:
        key = standard_spelling(word, language)
    else:
        key = word = merged_spelling(word, language) if language in MERGING_LANGUAGES else word
    if word[0].isdigit():
        return key, NUMBER
    return key, english.common_spelling(word) if language == "en" else word


def _merge_runs(tokens: Coded) -> Coded:
    """One name for "Mr. John Smith", and one stop for "?--". No mark comes first."""
    if not len(tokens):
        return tokens
    runs = tokens.among(MARKS) + 2 * tokens.among([NAME])
    starts = np.flatnonzero((runs == 0) | (np.diff(runs, prepend=1) != 0))
    codes = tokens.codes[starts]
    if STOP in tokens.kinds and len(starts):
        codes[np.logical_or.reduceat(tokens.among([STOP]), starts)] = tokens.kinds.index(STOP)
    return Coded(tokens.kinds, codes)
