"""What a reader left out of a file: how much of each kind, and whether that is too much."""

from collections import Counter
from collections.abc import Iterable

from runner.io.passage import BOILERPLATE, Passage

_MOST_UNEXPLAINED = 0.15
_FEWEST_LETTERS = 50  # the title of a short poem is no loss
_EXAMPLE_CHARACTERS = 60
_UNCOUNTABLE = ("s", "matter", "boilerplate", "text", "markup", "metadata", "ruby")
# An edition may have any amount of these. Every other kind counts towards the warning.
_APPARATUS = {
    *(BOILERPLATE, "metadata", "front matter", "introduction", "editor's text", "contents"),
    *("note", "comment", "citation", "variant", "deletion", "ruby", "formula", "code listing"),
    *("verse number", "line number", "page number", "section label", "footer", "picture"),
    *("stage direction", "speaker's name", "cast list", "described sound"),
    *("quoted reply", "signature", "other speaker", "unselected text"),
}


def words_by_kind(left_out: Iterable[Passage]) -> dict[str, int]:
    words: Counter[str] = Counter()
    for passage in left_out:
        words[passage.kind] += len(passage.text.split())
    return dict(+words)


def plural(kind: str) -> str:
    if kind.endswith(_UNCOUNTABLE):
        return kind
    plural = f"{kind[:-1]}ies" if kind.endswith(("ly", "ry")) else f"{kind}s"
    return plural.replace("'s ", "s' ")


def omission_warning(left_out: list[Passage], text: str, name: str) -> str | None:
    """A sentence if much of the file was left out for a reason that may be wrong."""
    unexplained = [passage for passage in left_out if passage.kind not in _APPARATUS]
    letters: Counter[str] = Counter()
    for passage in unexplained:
        letters[passage.kind] += _letters(passage.text)
    if letters.total() < _FEWEST_LETTERS:
        return None
    whole = _letters(text) + sum(_letters(passage.text) for passage in left_out)
    if letters.total() <= _MOST_UNEXPLAINED * whole:
        return None
    kinds = [kind for kind, count in letters.most_common() if count]
    longest = max((p.text for p in unexplained if p.kind == kinds[0]), key=len)
    return (
        f"{name}: {letters.total() / whole:.0%} of its letters are left out, as "
        f"{' and '.join(map(plural, kinds))}, such as "
        f"{' '.join(longest.split())[:_EXAMPLE_CHARACTERS]!r}. Check the words with `runner corpus "
        "words`. If text is missing, choose it with --select or --field, or save it as plain text."
    )


def _letters(text: str) -> int:
    return sum(map(str.isalpha, text))
