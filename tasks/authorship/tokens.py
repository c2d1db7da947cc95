"""From a text to tokens that keep its author's habits and lose its edition, cast and narrator."""

import functools
import itertools

import regex

from tasks.authorship import english
from tasks.text.capitals import capitalised_words
from tasks.text.characters import normalise
from tasks.text.masks import abbreviated_titles, builtin_mask
from tasks.text.words import FORM, spell_out

# Raise this whenever a text would get other tokens: a shelf counted the old ones.
TOKENS_VERSION = 1

# Printers choose between a comma, a semicolon and a dash; where the pause falls is the author's.
PAUSE, STOP = ",", "."
MARKS = (PAUSE, STOP)
NAME, NUMBER, PRONOUN = "<name>", "<number>", "<pronoun>"

_PIECE = regex.compile(
    rf"(?P<form>{FORM.pattern})|(?P<stop>\p{{Sentence_Terminal}})"
    r"|--|^-$|[\p{Terminal_Punctuation}()—–―]",
    regex.V1,
)
_EDITORIAL = regex.compile(r"\[(?:Illustration|Picture|Footnote|Sidenote|Pg)[^\[\]]{0,2000}\]")


def tokenise(text: str, language: str) -> list[str]:
    """Lower-case words and two marks. Quotation marks and line breaks leave no trace."""
    text = _EDITORIAL.sub(" ", normalise(text))
    classes = _word_classes(text, language)
    abbreviations = abbreviated_titles(language)

    @functools.cache
    def words_of(form: str) -> list[str]:
        return [_spelt(word, classes, language) for word in spell_out(form, language) if word]

    @functools.cache
    def tokens_of(chunk: str) -> list[str]:
        tokens: list[str] = []
        last_form = ""
        for form, stop in _PIECE.findall(chunk):
            if form:
                tokens += words_of(form)
            elif not stop:
                tokens.append(PAUSE)
            elif stop != "." or last_form.lower() not in abbreviations:
                tokens.append(STOP)
            last_form = form
        return tokens

    tokens = _merge_runs(list(itertools.chain.from_iterable(map(tokens_of, text.split()))))
    return english.join_compounds(tokens) if language == "en" else tokens


def _word_classes(text: str, language: str) -> dict[str, str]:
    # In a text set in capitals every word would pass for a name.
    shouted = 2 * sum(map(str.isupper, text[::7])) > sum(map(str.isalpha, text[::7]))
    names = frozenset() if shouted else capitalised_words(text, language)
    classes = dict.fromkeys([*names, *builtin_mask("titles", language)], NAME)
    if language == "en":
        return classes | english.PERSONS
    return classes | dict.fromkeys(builtin_mask("pronouns", language), PRONOUN)


def _spelt(word: str, classes: dict[str, str], language: str) -> str:
    if word in classes:
        return classes[word]
    if word[0].isdigit():
        return NUMBER
    return english.common_spelling(word) if language == "en" else word


def _merge_runs(tokens: list[str]) -> list[str]:
    """One name for "Mr. John Smith", and one stop for "?--"."""
    merged = [STOP]
    for token in tokens:
        if token in MARKS and merged[-1] in MARKS:
            merged[-1] = STOP if token == STOP else merged[-1]
        elif token != NAME or merged[-1] != NAME:
            merged.append(token)
    return merged[1:]
