"""Which files of a folder or a ZIP archive are texts, and in what order."""

import itertools
import logging
import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path, PurePath, PurePosixPath
from typing import TypeVar

from runner.io.detection import FORMATS, sure_format
from runner.io.formats.editions.records import has_text
from runner.io.formats.everyday.signs import is_alto, is_hocr, root_name
from runner.io.limits import open_archive, refusing_damage
from runner.io.read_as import ReadAs
from runner.io.source import OPENING_BYTES, Source
from tasks.errors import InputError

log = logging.getLogger(__name__)

Entry = TypeVar("Entry", bound=PurePath)

# Beside texts, these are most often a list of them or a copy of them.
LAST_RESORT = (".zip", ".csv", ".tsv", ".tab", ".xlsx", ".json")
# Formats that we cannot read are documents all the same: a folder must not lose them in silence.
DOCUMENT_SUFFIXES = tuple(
    suffix
    for suffix in dict.fromkeys(
        [suffix for format in FORMATS for suffix in format.suffixes]
        + [".doc", ".pages", ".mobi", ".azw3", ".djvu"]
    )
    if suffix not in LAST_RESORT
)
_SYSTEM_FILES = ("thumbs.db", "desktop.ini", "icon\r", "__macosx")
_ABOUT_THE_FOLDER = re.compile(
    r"(?i:read[ _-]?me|licen[cs]es?|copying|copyright|changelog|contributing|liesmich|lisez-?moi)"
    r"(?:[._-](?:[a-z]{2}|[A-Z\d][A-Z\d.-]*))?(?i:\.(?:txt|md|markdown|rst|html?|pdf|rtf|docx))?"
    r"|(?:NOTICE|AUTHORS|CREDITS|CITATION|MANIFEST)(?:\.txt|\.md)?|__cts__\.xml"
)
_LISTED = 10


def list_documents(path: Path) -> list[Path]:
    """The file itself, or the documents directly in a folder, in natural order (2 before 10)."""
    try:
        entries = [entry for entry in path.iterdir() if not is_hidden(entry.name)]
    except (NotADirectoryError, FileNotFoundError):
        if path.exists():
            return [path]
        raise InputError(f"{path} does not exist. Check the path.") from None
    except OSError as error:
        raise InputError(f"{path} cannot be read: {error.strerror}. Check the path.") from None
    return _choose(f"The folder {path}", entries, is_document)


def is_document(path: Path) -> bool:
    """Whether a folder's file is a text: by its name, or else by a sure sign in its content."""
    # A broken link counts, so that reading it fails aloud.
    is_file = path.is_file() or not path.exists()
    return is_file and _is_text(path, lambda: _opening(path))


def untyped_name(path: PurePath) -> str:
    """The name without its suffix. What follows the dot in "Vol. 1" or "chapter.2" is none."""
    suffix = path.suffix.lower()
    is_type = suffix in DOCUMENT_SUFFIXES or re.fullmatch(r"\.[a-z]\w{0,7}|\.7z", suffix)
    return path.stem if is_type else path.name


def is_archive(source: Source) -> bool:
    """A ZIP of files, as against a format that is a ZIP inside, such as DOCX."""
    return source.data.startswith((b"PK\x03\x04", b"PK\x05\x06")) and not sure_format(source)


def archive_sources(source: Source) -> list[Source]:
    """The documents in a ZIP archive, in its subfolders too."""
    with refusing_damage(source.name), open_archive(source.data, source.name) as archive:
        members = {
            PurePosixPath(member.filename.replace("\\", "/")): member
            for member in archive.infolist()
            if not member.is_dir()
        }
        shown = [path for path in members if not any(map(is_hidden, path.parts))]
        chosen = _choose(
            f"The ZIP archive {source.name}",
            shown,
            lambda path: _is_text(path, lambda: archive.read(members[path])[:OPENING_BYTES]),
        )
        return [
            Source(f"{source.name}/{path}", archive.read(members[path]), source.read_as, str(path))
            for path in chosen
        ]


def bound(sources: Iterable[Source], folder: Path) -> Iterator[Source]:
    """The same files, but where OCR wrote one for each page, those as one book.

    Running heads and broken words show only from page to page.
    """
    # A METS file lists the pages.
    files = (file for file in sources if root_name(file) != "mets" or file.name == str(folder))
    for is_page, run in itertools.groupby(files, _one_page):
        if not is_page:
            yield from run
            continue
        first, *later = run
        yield replace(first, member=folder.name, later_pages=tuple(later)) if later else first


def _one_page(source: Source) -> str:
    """The kind of OCR, if the file has a single page of it."""
    if is_alto(source):
        return "alto" * (len(re.findall(rb"<(?:\w+:)?Page[\s>]", source.data)) < 2)
    return "hocr" * (is_hocr(source) and len(re.findall(rb"class=.?ocr_page\b", source.data)) < 2)


def _choose(place: str, entries: Sequence[Entry], is_text: Callable[[Entry], bool]) -> list[Entry]:
    entries = sorted(entries, key=natural_order)
    documents = [entry for entry in entries if is_text(entry)]
    documents = documents or [entry for entry in entries if entry.suffix.lower() in LAST_RESORT]
    others = sorted(set(entries) - set(documents), key=natural_order)
    if not documents:
        raise InputError(
            f"{place} has no documents{f', only {_names(others)}' if others else ''}. "
            "Put the texts' files directly in it."
        )
    if others:
        expected = all(_ABOUT_THE_FOLDER.fullmatch(entry.name) for entry in others)
        level = logging.INFO if expected else logging.WARNING
        log.log(level, "%s: left out, as subfolders or no documents: %s", place, _names(others))
    return documents


def _names(entries: Sequence[PurePath]) -> str:
    more = ", …" if len(entries) > _LISTED else ""
    return ", ".join(entry.name for entry in entries[:_LISTED]) + more


def is_hidden(name: str) -> bool:
    # "~$" begins Word's lock files, and "~" ends an editor's backups.
    return name.startswith((".", "~$")) or name.endswith("~") or name.lower() in _SYSTEM_FILES


def _is_text(path: PurePath, opening: Callable[[], bytes]) -> bool:
    suffix = path.suffix.lower()
    if _ABOUT_THE_FOLDER.fullmatch(path.name) or (suffix in LAST_RESORT and suffix != ".json"):
        return False
    if suffix in DOCUMENT_SUFFIXES or untyped_name(path) == path.name:
        return True
    if suffix in (".bak", ".orig", ".old", ".tmp"):
        return False
    try:
        format = sure_format(source := Source(path.name, opening(), ReadAs()))
    except (InputError, OSError):
        return False
    return format is not None and (format.name != "json" or has_text(source))


def _opening(path: Path) -> bytes:
    with path.open("rb") as file:
        return file.read(OPENING_BYTES)


def natural_order(path: PurePath) -> tuple[list[list[int | str]], str]:
    stem = untyped_name(path)
    names = (unicodedata.normalize("NFD", name).casefold() for name in (*path.parts[:-1], stem))
    pieces = (re.split(r"(\d+)", name) for name in names)
    return [[int(p) if at % 2 else p for at, p in enumerate(parts)] for parts in pieces], path.name
