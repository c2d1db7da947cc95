"""A run that began with another version of the cleaning goes on with the words that it stored."""

import logging
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from runner.runs.cache import Cache
from runner.runs.manifest import Manifest, TextRecord
from runner.runs.store import RunFolder
from runner.study.plan import Stream
from tasks.errors import InputError
from tasks.text.cleaning import CLEANING_VERSION, Cleaning, clean
from tasks.text.masks import builtin_mask, mask_words

log = logging.getLogger(__name__)

_WITH_MORE_LISTS = 4  # the cleaning's version
_DECIDE_THE_WORDS = (
    *("language", "format", "layer", "speaker", "select", "field", "spelling", "boundaries"),
    *("entities", "lemmas", "diacritics", "spacy_model"),
)


def earlier_run(out: Path | None) -> Manifest | None:
    """The manifest in `out`, if that run has cut texts into units by another cleaning."""
    if out is None or not RunFolder(out).manifest.is_file():
        return None
    stored = RunFolder(out).read_manifest()
    differs = stored.settings.get("cleaning_version") != CLEANING_VERSION
    return stored if differs and stored.comminglings else None


def with_earlier_masks(
    cleaning: Cleaning, masks: Sequence[str], stored: Manifest | None
) -> Cleaning:
    """A run that began when its language had no list of pronouns goes on without that list."""
    if stored is None or not ("pronouns" in masks and "pronouns" in stored.config.masks):
        return cleaning
    language, before = cleaning.language, stored.settings["masks"]
    if (
        builtin_mask("pronouns", language)
        or stored.settings["cleaning_version"] >= _WITH_MORE_LISTS
    ):
        return cleaning
    # A user's own list may have held some of the pronouns.
    own = clean(" ".join(before), Cleaning(language=language))
    added = set(mask_words("pronouns", language)).difference(own)
    return replace(cleaning, masked=tuple(word for word in cleaning.masked if word not in added))


def keep_stored_words(new: Manifest, stored: Manifest, out: Path) -> None:
    """Point `new` at the stored words of each unchanged text. What has changed stays a conflict."""
    before, now = stored.settings, new.settings
    if any(before[key] != now[key] for key in _DECIDE_THE_WORDS if key in before and key in now):
        return
    respelt = clean(" ".join(before["masks"]), Cleaning(language=new.config.language))
    if set(now["masks"]) not in (set(before["masks"]), set(respelt)):
        return
    now |= {key: before[key] for key in ("masks", "cleaning_version")}
    same_encoding = stored.config.encoding == new.config.encoding
    afresh, read_otherwise = [], []
    for book, record in new.texts.items():
        old = stored.texts.get(book)
        same_file = old and old.file_sha256 == record.file_sha256 and record.file_sha256
        if old and (old.sha256 == record.sha256 or (same_file and same_encoding)):
            read_otherwise += [book] if old.sha256 != record.sha256 else []
            record.sha256 = old.sha256
            record.words |= _stored_words(book, record, stored, out)
        if old is None or record.words.items() - old.words.items():
            afresh.append(book)
    log.info("This run keeps the words that it stored when it began.")
    if read_otherwise:
        log.warning(
            f"This release reads {', '.join(read_otherwise[:5])} otherwise, so the stored words "
            "may include markup. Another --out reads the files anew."
        )
    if afresh:
        log.warning(
            f"The run has no stored words for {', '.join(afresh[:5])}, which today's rules may "
            "spell otherwise than its other texts. Another --out cleans all texts alike."
        )


def _stored_words(book: str, record: TextRecord, stored: Manifest, out: Path) -> dict[Stream, str]:
    kept = {}
    for stream, key in stored.texts[book].words.items():
        path = Cache(out).path(f"words/{key}.txt")
        in_use = any(
            drawn.stream == stream and book in stored.pairs[drawn.pair].books
            for drawn in stored.comminglings
        )
        if path.is_file():
            kept[stream] = key
        elif in_use and record.words.get(stream, key) != key:
            raise InputError(
                f"{path} is missing, and this release would clean {book} by other rules than the "
                "run began with. Restore the file, or give another --out."
            )
    return kept
