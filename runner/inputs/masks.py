"""Turn the names of masks, built-in or a user's word lists, into words."""

from collections.abc import Sequence
from pathlib import Path

from runner.inputs.documents import read_document
from tasks.text.cleaning import Cleaning, clean
from tasks.text.masks import BUILTIN_MASKS, builtin_mask


def resolve_masks(masks: Sequence[str], *, language: str, base: Path = Path()) -> tuple[str, ...]:
    words: set[str] = set()
    for mask in masks:
        if mask in BUILTIN_MASKS:
            words.update(builtin_mask(mask, language))
        else:
            words.update(clean(read_document(base / mask), Cleaning(language=language)))
    return tuple(sorted(words))
