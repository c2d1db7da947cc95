"""Generated texts whose truth is known: style belongs to the author, theme to the passage."""

import itertools

import numpy as np
from scipy.signal import lfilter

from tasks.arrays import FloatArray
from tasks.seeds import derive_seed

DRIFTING_AUTHOR = "Drift"

_SYLLABLES = [consonant + vowel for consonant in "bdklmnrstv" for vowel in "aeiou"]
_FUNCTION_WORDS = np.array(_SYLLABLES)
_CONTENT_WORDS = np.array(["".join(two) for two in itertools.product(_SYLLABLES, repeat=2)][::7])
_THEMES = np.array_split(_CONTENT_WORDS, 2)
_FUNCTION_SHARE = 0.55
_STYLE_SPREAD = 0.55
_THEME_SPAN = 12_000
"""Words after which the theme's correlation with itself has fallen to 1/e."""


def _zipf(size: int) -> FloatArray:
    weights = 1 / np.arange(2, size + 2)
    return weights / weights.sum()


def synthetic_text(name: str, words: int) -> str:
    """The text called `Author_Title`. The same name and length always give the same text.

    An author has rates of their own for the function words. All books mix the same two themes:
    evenly, or for `DRIFTING_AUTHOR` in a proportion that wanders independently in each book.
    """
    author = name.partition("_")[0]
    habits = np.random.default_rng(derive_seed("author", author))
    style = _zipf(len(_FUNCTION_WORDS)) * habits.lognormal(0, _STYLE_SPREAD, len(_FUNCTION_WORDS))

    rng = np.random.default_rng(derive_seed("book", name))
    memory = np.exp(-1 / _THEME_SPAN)
    steps = rng.standard_normal(words)
    steps[1:] *= np.sqrt(1 - memory**2)
    drift = lfilter([1], [1, -memory], steps) if author == DRIFTING_AUTHOR else np.zeros(words)
    in_first_theme = rng.random(words) < 1 / (1 + np.exp(-4 * drift))

    first, second = (rng.choice(theme, words, p=_zipf(len(theme))) for theme in _THEMES)
    content = np.where(in_first_theme, first, second)
    function = rng.choice(_FUNCTION_WORDS, words, p=style / style.sum())
    return " ".join(np.where(rng.random(words) < _FUNCTION_SHARE, function, content).tolist())
