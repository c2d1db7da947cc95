"""Whether texts differ in how they were encoded or edited, which a test would take for style."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from tasks.text.characters import strip_diacritics

_MOST_WORDS = 30_000
_COMMON_WORDS = 1_000
_FEWEST_USES = 8
_FEWEST_RESPELT = 3  # words, and uses of each
_FROM_PAGES = ("pdf", "alto", "hocr", "pages")

_DOUBT = "That may come from the edition, not the author, and can tell the two apart by itself."
_MERGE = "--spelling merge gives both one spelling."
_ONE_EDITION = "Use editions that follow one convention."


def _among(words: str) -> Callable[[str], object]:
    return frozenset(words.split()).__contains__


@dataclass(frozen=True)
class _Trait:
    what: str
    has: Callable[[str], object]
    share: float
    """Of the words. Below it, two novels can differ tenfold by their names and subjects."""
    remedy: str
    ratio: int = 10
    is_letter: bool = False
    """A short text may lack a letter by chance, so it must also spell some word without it."""


_TRAITS = (
    _Trait("numbers", re.compile(r"\d").search, 0.01, "Remove verse, line and page numbers."),
    _Trait(
        "the remains of markup",
        _among("amp nbsp quot href http https www div span br px html xml emph textit jpg png"),
        0.002,
        "Name the file's format with --format, or remove the markup.",
    ),
    _Trait(
        "accents or vowel points",
        lambda word: not word.isascii() and strip_diacritics(word) != word,
        0.02,
        "--diacritics strip removes them from both.",
    ),
    _Trait(
        "Greek breathings",
        re.compile("[\u1f00-\u1fff]").search,
        0.05,
        "--diacritics strip removes them.",
    ),
    _Trait("the letter v", re.compile("v").search, 0.02, _MERGE, is_letter=True),
    # A hero called Jim or Jude brings many.
    _Trait("the letter j", re.compile("j").search, 0.005, _MERGE, ratio=50, is_letter=True),
    _Trait(
        "contractions that are split, or have lost their apostrophe",
        _among("s t nt ll ve dont didnt cant wont isnt wasnt couldnt wouldnt ive youre thats"),
        0.004,
        "Restore the apostrophes.",
    ),
    _Trait(
        "pieces of broken words",
        _among("ing tion ly ed ment ness ous ance ence ful ture ung keit"),
        0.002,
        "Join the words that were hyphenated at the ends of lines.",
    ),
    _Trait("simplified characters", _among("这 们 来 说 为 个 时 对 无 与"), 0.01, _ONE_EDITION),
)


@dataclass(frozen=True)
class _Respelling:
    what: str
    rules: tuple[tuple[str, str], ...]
    """They fold a word's spellings into one, which need not be a word."""
    share: float
    remedy: str


_RESPELLINGS = (
    _Respelling("u and v, or i and j", (("v", "u"), ("j", "i")), 0.003, _MERGE),
    _Respelling(
        "s and f, as when OCR misreads the long s", (("f", "s"),), 0.005, "Correct the OCR."
    ),
    _Respelling(
        "spelling",
        (
            *(("ß", "ss"), ("ä|æ|ae", "e"), ("ö|œ", "oe"), ("ü", "ue"), ("ё|ѣ", "е"), ("ъ$", "")),
            *(
                ("th", "t"),
                ("y|ie$", "i"),
                ("(?<=..)e$", ""),
                (r"(.)\1", r"\1"),
                ("oi(?=[st])", "ai"),
            ),
        ),
        0.01,
        f"{_ONE_EDITION} For some languages, --spelling merge helps.",
    ),
)


@dataclass(frozen=True)
class Conventions:
    """What a text's words show of its edition. Make it once for each text, with `conventions`."""

    name: str
    format: str
    layer: str
    total: int
    traits: tuple[Counter[str], ...]
    spellings: tuple[dict[str, Counter[str]], ...]


def conventions(name: str, words: Sequence[str], format: str = "", layer: str = "") -> Conventions:
    """`words` are those that are counted, so that an option which mends a difference ends it."""
    counts = Counter(words[:: 1 + len(words) // _MOST_WORDS])
    traits = (Counter({word: counts[word] for word in filter(t.has, counts)}) for t in _TRAITS)
    common = [word for word, _ in counts.most_common(_COMMON_WORDS)]
    spellings = []
    for respelling in _RESPELLINGS:
        folded = "\n".join(common)
        for pattern, replacement in respelling.rules:
            folded = re.sub(pattern, replacement, folded, flags=re.M)
        groups: dict[str, Counter[str]] = defaultdict(Counter)
        for word, key in zip(common, folded.split("\n"), strict=False):
            groups[key][word] = counts[word]
        spellings.append(dict(groups))
    return Conventions(name, format, layer, counts.total(), tuple(traits), tuple(spellings))


def convention_warnings(texts: Sequence[Conventions]) -> list[str]:
    """A sentence for each way in which two or more texts differ by edition, not by writing."""
    texts = [text for text in texts if text.total]
    if len(texts) < 2:
        return []
    found = [*_by_source(texts), *_by_trait(texts)]
    # A missing letter or accent respells words too, and one cause needs one sentence.
    return found + ([] if any(_by_trait(texts)) else list(_by_spelling(texts))[:1])


def _by_source(texts: Sequence[Conventions]) -> Iterator[str]:
    first = texts[0]
    if other := next((text for text in texts if text.layer != first.layer), None):
        yield (
            f"{first.name} is counted by {first.layer}, and {other.name} by {other.layer}. "
            "That alone can tell them apart. Count both in one layer, from one source."
        )
    paged = [text for text in texts if text.format in _FROM_PAGES]
    if paged and (other := next((t for t in texts if t.format not in _FROM_PAGES), None)):
        yield (
            f"{paged[0].name} comes from printed pages ({paged[0].format}), and {other.name} does "
            "not. Footnotes and misread words on one side can pass for style. "
            "Check with `runner corpus words`."
        )


def _by_trait(texts: Sequence[Conventions]) -> Iterator[str]:
    for index, trait in enumerate(_TRAITS):
        shares = [text.traits[index].total() / text.total for text in texts]
        high, low = max(shares), min(shares)
        most, least = texts[shares.index(high)], texts[shares.index(low)]
        is_enough = high * min(most.total, least.total) >= _FEWEST_USES
        if trait.is_letter and not _differ_in_u_or_i(most, least):
            continue
        if is_enough and high >= max(trait.share, trait.ratio * low):
            examples = ", ".join(word for word, _ in most.traits[index].most_common(3))
            yield (
                f"{most.name} has {trait.what} in {high:.1%} of its words ({examples}), and "
                f"{least.name} in {low:.1%}. {_DOUBT} {trait.remedy}"
            )


def _differ_in_u_or_i(one: Conventions, other: Conventions) -> bool:
    mine, theirs = one.spellings[0], other.spellings[0]
    return any(mine[key].keys() != theirs[key].keys() for key in mine.keys() & theirs.keys())


def _by_spelling(texts: Sequence[Conventions]) -> Iterator[str]:
    # If any two texts follow different conventions, one of them differs from the first.
    for index, respelling in enumerate(_RESPELLINGS):
        for other in texts[1:]:
            pairs = _respelt(texts[0], other, index)
            if len(pairs) >= _FEWEST_RESPELT and sum(pairs.values()) >= respelling.share:
                examples = ", ".join(map("/".join, sorted(pairs, key=pairs.__getitem__)[:-4:-1]))
                yield (
                    f"{texts[0].name} and {other.name} differ in {respelling.what} ({examples}). "
                    f"{_DOUBT} {respelling.remedy}"
                )


def _respelt(one: Conventions, other: Conventions, index: int) -> dict[tuple[str, str], float]:
    """Words that each text spells its own way, with the share of the words that they make up."""
    pairs = {}
    for key, mine in one.spellings[index].items():
        theirs = other.spellings[index].get(key)
        if theirs is None or mine.keys() == theirs.keys():
            continue
        own, others = mine.most_common(1)[0][0], theirs.most_common(1)[0][0]
        is_exclusive = own != others and (own not in theirs or others not in mine)
        if is_exclusive and min(mine[own], theirs[others]) >= _FEWEST_RESPELT:
            pairs[own, others] = min(mine[own] / one.total, theirs[others] / other.total)
    return pairs
