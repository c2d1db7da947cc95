"""Write a first config for a folder of texts, with known pairs and any disputed ones."""

import itertools
import logging
import math
from collections import Counter
from dataclasses import asdict
from pathlib import Path

import numpy as np
import yaml

from runner.io.account import account_of, log_warnings
from runner.io.authors import HOW_TO_NAME, group_by_author
from runner.io.detection import named_format
from runner.io.masks import resolve_cleaning
from runner.io.read_as import ReadAs
from runner.io.texts import printable
from runner.study.corpus import find_text, open_text
from tasks import defaults
from tasks.errors import InputError
from tasks.text.cleaning import check_cleaning
from tasks.text.masks import builtin_mask

log = logging.getLogger(__name__)

CONFIG_NAME = "study.yaml"
_MOST_PAIRS_AN_AUTHOR = 45
"""Or as many as the author has texts. One author's pairs say little more after that."""
_UNIT_LENGTHS = (10, 25, 50, 100, 250, 500, 1000)
_FEWEST_UNITS, _WANTED_DRAWN = 10, 12
_MOST_PAIRS = 50_000

Books = tuple[str, ...]
BookPair = tuple[Books, Books]

_TEMPLATE = """\
# A study of the texts in this folder. Run it with: runner launch --grid {config}
# Add --dry-run to see its size first. An unknown key is an error.
name: {name}
corpus: .                   # the folder of texts, relative to this file

language: {language:<17} # sets the masks, and the handling of contractions and elision
{read_as}entities: {entities:<17} # how names are dropped: none | capitals | spacy
masks: {masks:<20} # words that are dropped: these built-in lists, or files of words
cull: {cull:<21g} # count only what occurs this often per 10,000 words in each text
lemmas: false               # true needs a spaCy pipeline for the language, named in spacy_model
diacritics: {diacritics:<15} # keep | strip

grid:                       # every combination is tested on every pair
  measures: [auto]          # the first gives the verdict; also likeness, cosine-delta, delta
  methods: {methods:<16} # also tfidf-kmeans, zscore-kmeans, tfidf-imposters, neural-kmeans
  word_ngrams: [1, 2]
  char_ngrams: [3]
  unit_lengths: {lengths:<11} # in words, chosen to fit these texts
  features: {features:<15} # how many of the commonest n-grams are counted

batches: {batches:<18} # subsamples of the units, for each setting
sample_share: {share:<13g} # of the shorter text's units, drawn from each text in a batch
commingle: each-batch       # each batch mixes the two texts anew, so no verdict hangs on one draw
# blocks: 3                 # finds more differences, and flags more pairs by one author too
surrogates: {surrogates:<15} # random labellings, for each batch
nulls: {nulls:<20} # also paper, shift, permutation
fdr: across                 # correct p across a pair's settings, or within a setting's batches
seed: {seed}

# No pair is judged by pairs that share an author with it.
known_authors:
{authors}
# authors is same, different or unknown. The known pairs calibrate the verdicts.
pairs:
"""


def write_study(
    folder: Path, read_as: ReadAs, *, seed: int, metadata: Path | None = None
) -> tuple[Path, dict[str, int]]:
    """The config's path, and its numbers of `same`, `different` and `unknown` pairs."""
    check_cleaning(read_as.cleaning())
    if read_as.format:
        named_format(read_as.format)
    by_author, anonymous = _books_by_author(folder, metadata)
    shelves, rng = list(by_author.values()), np.random.default_rng(seed)
    same = [pair for books in shelves for pair in _same_pairs(books, rng)]
    if 2 * len(same) + len(anonymous) * len(shelves) > _MOST_PAIRS:
        raise InputError(
            f"{folder} would give over {_MOST_PAIRS:,} pairs. Join an author's short texts into "
            "longer ones, or use fewer."
        )
    pairs: dict[str, list[BookPair]] = {
        "unknown": [((book,), books) for book in anonymous for books in shelves],
        "same": same,
        "different": draw_different_pairs(shelves, max(len(same), len(shelves)), rng),
    }
    every = list(itertools.chain(*pairs.values()))
    lengths, share = fitting_units(_shorter_sides(folder, read_as, every))
    text = _TEMPLATE.format(
        config=CONFIG_NAME,
        name=_quoted(printable(folder.resolve().name).strip()[:200] or "study"),
        language=_quoted(read_as.language),
        read_as=_read_as_lines(read_as),
        entities=defaults.ENTITIES,
        masks=f"[{', '.join(defaults.MASKS)}]",
        cull=defaults.CULL,
        diacritics=defaults.DIACRITICS,
        methods=f"[{defaults.METHOD}]",
        features=f"[{defaults.FEATURES}]",
        batches=defaults.BATCHES,
        surrogates=defaults.SURROGATES,
        nulls=f"[{defaults.NULL}]",
        seed=seed,
        lengths=str(lengths),
        share=share,
        authors="".join(
            f"  {_quoted(author)}: [{', '.join(map(_quoted, books))}]\n"
            for author, books in by_author.items()
        ),
    )
    comments = {
        "unknown": "Each text without an author, against each author.",
        "same": "Two texts by one author.",
        "different": f"Drawn with seed {seed}, each author about equally often.",
    }
    text += "".join(_pair_lines(kind, pairs[kind], comments[kind]) for kind in pairs)
    path = folder / CONFIG_NAME
    try:
        with path.open("x", encoding="utf-8") as file:
            file.write(text)
    except FileExistsError:
        raise InputError(f"{path} exists already. Edit it, or move it away first.") from None
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}. Use another folder.") from None
    return path, {kind: len(found) for kind, found in pairs.items()}


def fitting_units(shorter_sides: list[int]) -> tuple[list[int], float]:
    """Three unit lengths and a sample share that suit all but the shortest twentieth of pairs."""
    words = int(np.quantile(shorter_sides or [100_000], 0.05, method="lower"))
    fitting = [length for length in _UNIT_LENGTHS if words // length >= _FEWEST_UNITS]
    lengths = fitting[-3:] or [_UNIT_LENGTHS[0]]
    tenths = math.ceil(10 * _WANTED_DRAWN / max(words // lengths[-1], 1))
    # With all the units in it, every batch would be the same.
    return lengths, min(max(tenths / 10, defaults.SAMPLE_SHARE), 0.8)


def _shorter_sides(folder: Path, read_as: ReadAs, pairs: list[BookPair]) -> list[int]:
    """In the words that will be counted. Pairs with a text that cannot be read are passed over."""
    masks = [mask for mask in defaults.MASKS if builtin_mask(mask, read_as.language)]
    cleaning, words, accounts = resolve_cleaning(read_as, masks=masks), {}, []
    for book in dict.fromkeys(book for pair in pairs for side in pair for book in side):
        try:
            document = open_text(folder, book, read_as)
            words[book] = len(document.words(cleaning))
            accounts.append(account_of(document, cleaning, words=words[book]))
        except InputError as error:
            log.warning("A launch will refuse %s: %s", book, error)
    log_warnings(accounts)
    readable = (pair for pair in pairs if all(book in words for side in pair for book in side))
    return [min(sum(words[book] for book in side) for side in pair) for pair in readable]


def _same_pairs(books: Books, rng: np.random.Generator) -> list[BookPair]:
    """All of them; or, of many texts, each with its next neighbours on a shuffled ring."""
    count = len(books)
    pairs = list(itertools.combinations(range(min(count, _MOST_PAIRS_AN_AUTHOR)), 2))
    if len(pairs) > _MOST_PAIRS_AN_AUTHOR:
        ring, steps = rng.permutation(count), range(1, max(_MOST_PAIRS_AN_AUTHOR // count, 1) + 1)
        ends = ((ring[i], ring[(i + step) % count]) for step in steps for i in range(count))
        pairs = sorted((min(end), max(end)) for end in ends)
    return [((books[a],), (books[b],)) for a, b in pairs]


def draw_different_pairs(
    shelves: list[Books], count: int, rng: np.random.Generator
) -> list[BookPair]:
    """Up to `count` distinct pairs. Like those by one author, they have one text a side.

    Each pair goes to the authors who have had the fewest, however many books they wrote.
    """
    choices = list(map(len, shelves))
    turns = [0] * len(shelves)
    meetings: Counter[tuple[int, int]] = Counter()
    pairs: dict[BookPair, None] = {}
    while len(pairs) < count:
        queue = sorted(rng.permutation(len(shelves)).tolist(), key=turns.__getitem__)
        for a in queue:
            partners = [b for b in queue if b != a and meetings[a, b] < choices[a] * choices[b]]
            if partners:
                break
        else:
            break
        b = min(partners, key=lambda other: (turns[other], meetings[a, other]))
        while (pair := _draw_pair(shelves[min(a, b)], shelves[max(a, b)], rng)) in pairs:
            pass
        pairs[pair] = None
        meetings.update([(a, b), (b, a)])
        turns[a] += 1
        turns[b] += 1
    return sorted(pairs)


def _draw_pair(first: Books, second: Books, rng: np.random.Generator) -> BookPair:
    return (first[rng.integers(len(first))],), (second[rng.integers(len(second))],)


def _books_by_author(folder: Path, metadata: Path | None) -> tuple[dict[str, Books], Books]:
    """Each author's texts, and the texts without one."""
    if not folder.is_dir():
        raise InputError(f"{folder} is not a folder. Give a folder of texts.")
    shelves: dict[str | None, list[str]] = {}
    for work in group_by_author([folder], metadata=metadata).works:
        # A config's names are stripped, and hold no path.
        plain = work.name == work.name.strip() and "\\" not in work.name and len(work.name) <= 200
        if not plain or find_text(folder, work.name) != work.path:
            log.warning("Left out %s: a config cannot name it. Rename it.", work.path)
        else:
            shelves.setdefault(work.author, []).append(work.name)
    named = {author: tuple(books) for author, books in shelves.items() if author}
    if not named or sum(map(len, shelves.values())) < 2:
        raise InputError(
            f"{folder} has fewer than two texts, or none with an author. {HOW_TO_NAME}"
        )
    return named, tuple(shelves.get(None, ()))


def _read_as_lines(read_as: ReadAs) -> str:
    """A line for each reading option that was given."""
    lines = []
    for key, value in asdict(read_as).items():
        if key != "language" and value != getattr(ReadAs(), key):
            listed = isinstance(value, tuple)
            shown = f"[{', '.join(map(_quoted, value))}]" if listed else _quoted(value)
            lines.append(f"{key}: {shown}\n")
    return "".join(lines)


def _pair_lines(authors: str, pairs: list[BookPair], comment: str) -> str:
    lines = [f"  # {comment}\n"] if pairs else []
    for number, pair in enumerate(pairs, start=1):
        first, second = (", ".join(map(_quoted, side)) for side in pair)
        lines.append(
            f"  - {{name: {authors[0].upper()}{number:02}, text_1: [{first}], text_2: [{second}], "
            f"authors: {authors}}}\n"
        )
    return "".join(lines)


def _quoted(name: str) -> str:
    """Always in quotes: bare, YAML reads `no` as false and `1984` as a number."""
    return yaml.safe_dump(name, default_style='"', allow_unicode=True, width=10_000).strip()
