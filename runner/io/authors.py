"""The one rule for who wrote each file: a table, else the files' names, else their folders."""

import logging
import re
import unicodedata
from collections import Counter
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from runner.io.author_names import doubts_about, split_names
from runner.io.document import Document
from runner.io.folders import DOCUMENT_SUFFIXES, LAST_RESORT, is_document, is_hidden, natural_order
from runner.io.tables import TABLE_SUFFIXES, read_table
from runner.io.texts import UNNAMED, Texts, as_texts, printable
from tasks.errors import InputError
from tasks.phrases import listed

log = logging.getLogger(__name__)

HOW_TO_NAME = (
    "Name files Author_Title or Author - Title, give each author a folder, or give --metadata."
)
_FILE_COLUMNS = ("file", "filename", "file_name", "path", "name", "id")
_TYPE = re.compile(rf"(?i)(?:{'|'.join(map(re.escape, DOCUMENT_SUFFIXES + LAST_RESORT))})(?=$| \()")


@dataclass(frozen=True)
class Work:
    path: Path
    """Of a Document, its name. Open `text`, not this."""
    name: str
    """The file's name without its type; in an author's folder, `Folder_Name`. No two are alike."""
    author: str | None
    title: str
    document: Document | None = field(default=None, compare=False, repr=False)

    @property
    def text(self) -> Path | Document:
        return self.document or self.path


@dataclass(frozen=True)
class Grouping:
    works: tuple[Work, ...]
    source: str

    @property
    def by_author(self) -> dict[str, list[Work]]:
        groups: dict[str, list[Work]] = {}
        for work in self.works:
            if work.author is not None:
                groups.setdefault(work.author, []).append(work)
        return groups

    @property
    def anonymous(self) -> list[Work]:
        return [work for work in self.works if work.author is None]

    def sentence(self) -> str:
        counts = [f"{author} ({len(works)})" for author, works in self.by_author.items()]
        said = f"Authors, from {self.source}: {listed(counts) or 'none'}."
        unnamed = listed([work.name for work in self.anonymous])
        return f"{said} No author: {unnamed}." if unnamed else said


def group_by_author(
    texts: Texts, *, metadata: Path | None = None, exclude: Collection[str] = ()
) -> Grouping:
    """Files, folders and Documents, or authors' names with theirs. It logs what it understood."""
    table = metadata and metadata.resolve()
    named = isinstance(texts, Mapping)
    if named and metadata:
        raise InputError("The texts come with their authors' names. Leave the metadata out.")
    works: list[Work] = []
    for author, some in texts.items() if isinstance(texts, Mapping) else [(None, texts)]:
        for text in as_texts(some):
            if isinstance(text, Document):
                name = f"{UNNAMED} {len(works) + 1}" if text.name == UNNAMED else text.name
                found = [_work_in_memory(replace(text, name=name))]
            else:
                found = _works_at(text, everything=named or bool(metadata))
                found = [work for work in found if work.path.resolve() != table]
            works += [_by(str(author), work) for work in found] if named else found
    works = _without(works, exclude)
    if named:
        grouping = Grouping(tuple(works), "the names given")
    elif metadata:
        grouping = Grouping(_from_table(works, metadata), metadata.name)
    else:
        grouping = _from_names_or_folders(works)
    grouping = replace(grouping, works=_one_spelling(grouping.works))
    log.info("%s", grouping.sentence())
    return grouping


def _works_at(path: Path, *, everything: bool) -> list[Work]:
    """Works in subfolders have their folder for an author; the others have none yet."""
    if not path.is_dir():
        if not path.exists():
            raise InputError(f"{path} does not exist. Check the path.")
        return [_work(path)]
    entries = _entries(path)
    for is_text in (is_document, _is_table_or_json):
        loose = [_work(entry) for entry in entries if is_text(entry)]
        nested = [
            _work(file, folder)
            for folder in filter(Path.is_dir, entries)
            for file in filter(is_text, _entries(folder))
        ]
        if loose or nested:
            break
    # Beside files that name their authors, a subfolder is more likely to hold results or drafts.
    named = {_fold(author) for author, _ in split_names([w.name for w in loose]) if author}
    if not everything and (len(named) > 1 or (loose and len({w.author for w in nested}) < 2)):
        nested = []
    if not (works := loose + nested):
        raise InputError(
            f"The folder {path} has no documents. Put texts in it, or in a folder for each author."
        )
    folders = dict.fromkeys(work.path.parent for work in nested)
    entries += [entry for folder in folders for entry in _entries(folder)]
    used = {*folders, *(work.path for work in works)}
    others = [e for e in entries if e not in used and e.suffix.lower() not in TABLE_SUFFIXES]
    if others:
        skipped = listed([str(entry.relative_to(path)) for entry in others])
        log.warning("%s: left out, as subfolders or no documents: %s", path, skipped)
    return works


def _is_table_or_json(path: Path) -> bool:
    return path.suffix.lower() in LAST_RESORT and path.suffix.lower() != ".zip"


def _entries(folder: Path) -> list[Path]:
    try:
        entries = sorted(folder.iterdir(), key=natural_order)
    except OSError as error:
        raise InputError(f"{folder} cannot be read: {error.strerror}. Check the path.") from None
    return [entry for entry in entries if not is_hidden(entry.name)]


def _work(path: Path, folder: Path | None = None) -> Work:
    title = _composed(_TYPE.sub("", path.name))
    if folder is None:
        return Work(path, title, None, title)
    author = _composed(folder.absolute().name)
    return Work(path, f"{author}_{title}", author, title)


def _work_in_memory(document: Document) -> Work:
    # The name of a range has the file's type in its middle: Austen_Emma.txt (1–900).
    title = _composed(_TYPE.sub("", document.name))
    return Work(Path(document.name), title, None, title, document)


def _by(author: str, work: Work) -> Work:
    work = _plain_title(replace(work, author=author))
    return replace(work, name=f"{author}_{work.title}")


def _without(works: list[Work], exclude: Collection[str]) -> list[Work]:
    def names(work: Work) -> set[str]:
        return {work.name, work.title, _composed(work.path.name)}

    unwanted = set(map(_composed, exclude))
    if unmatched := unwanted.difference(*map(names, works)):
        raise InputError(f"--exclude: no book is named {min(unmatched)}. Check the spelling.")
    return [work for work in works if not names(work) & unwanted]


def _from_names_or_folders(works: list[Work]) -> Grouping:
    loose = [work for work in works if work.author is None]
    splits = dict(zip(loose, split_names([work.name for work in loose]), strict=True))
    counts = Counter(author and _fold(author) for author, _ in splits.values())
    unnamed = counts.pop(None, 0)
    folders = set() if any(w.document for w in works) else {w.path.parent for w in loose}
    if unnamed and set(counts.values()) <= {1} and len(folders) > 1:
        # The authors' folders were given one by one.
        works, splits = [_work(work.path, work.path.parent) for work in works], {}
    in_folders = [work for work in works if work not in splits]
    for doubt in [*doubts_about([work.name for work in splits]), *_crossed(in_folders)]:
        log.warning("%s To settle it, rename the files or give --metadata.", doubt)
    sources = ["the files' names"] * bool(counts and splits) + ["the folders"] * bool(in_folders)
    found = tuple(
        replace(w, author=splits[w][0], title=splits[w][1]) if w in splits else _plain_title(w)
        for w in works
    )
    return Grouping(found, " and ".join(sources) or "the files' names")


def _plain_title(work: Work) -> Work:
    """The title of `Austen/Austen_Emma.txt` is Emma."""
    [(author, title)] = split_names([work.title])
    return replace(work, title=title) if _fold(author or "") == _fold(str(work.author)) else work


def _crossed(works: list[Work]) -> list[str]:
    """Folders such as `train` and `test`, whose files name the real authors."""
    names = [author for author, _ in split_names([work.title for work in works])]
    places = Counter(name for name, _ in {*zip(names, (w.author for w in works), strict=True)})
    if None in places or sum(count > 1 for count in places.values()) < 2:
        return []
    return ["The folders are taken for the authors, but the files' names suggest other authors."]


def _from_table(works: list[Work], table: Path) -> tuple[Work, ...]:
    rows = read_table(table, required=("author",), optional=(*_FILE_COLUMNS, "title"))
    by_key: dict[str, set[Work]] = {}
    for work in works:
        tails = (work.path.name, work.title)
        for key in (work.name, *tails, *(f"{work.path.parent.name}/{tail}" for tail in tails)):
            by_key.setdefault(_fold(key), set()).add(work)

    def matches(cell: str) -> set[Work]:
        steps = re.split(r"[/\\]", _fold(cell))
        return by_key.get("/".join(steps[-2:])) or by_key.get(steps[-1], set())

    column = max(
        (*_FILE_COLUMNS, "title"), key=lambda c: sum(bool(matches(r.values[c])) for r in rows)
    )
    found: dict[Work, Work] = {}
    for row in rows:
        cell, author = row.values[column], " ".join(row.values["author"].split()) or None
        if len(matched := matches(cell)) > 1:
            files = listed(sorted(str(work.path) for work in matched))
            raise InputError(
                f"{table}, row {row.number}: {cell} could be {files}. "
                "Write the file's folder and type too."
            )
        for work in matched:
            entry = replace(work, author=author, title=row.values["title"] or work.title)
            if found.setdefault(work, entry).author != author:
                raise InputError(f"{table} gives {cell} two authors. Keep one of its rows.")
    if not found:
        raise InputError(
            f"{table} names none of the files. Give it the columns file and author, with a row "
            "for each file."
        )
    if missing := [row.values[column] for row in rows if not matches(row.values[column])]:
        log.warning("%s: no file was read for %s.", table, listed(missing))
    return tuple(replace(found.get(work) or replace(work, author=None)) for work in works)


def _one_spelling(works: Sequence[Work]) -> tuple[Work, ...]:
    """Letter case and underscores do not part an author's books, nor tell two books apart."""
    seen: dict[str, Work] = {}
    spellings: dict[str, str] = {}
    for work in works:
        if (twin := seen.setdefault(_fold(work.name), work)) is not work:
            raise InputError(f"{twin.path} and {work.path} name the same text. Keep or rename one.")

    def spelt(author: str) -> str:
        author = " ".join(author.replace("_", " ").split()) or author
        return spellings.setdefault(_fold(author), author)

    return tuple(replace(work, author=work.author and spelt(work.author)) for work in works)


def _composed(name: str) -> str:
    # macOS writes the accents of file names decomposed.
    return unicodedata.normalize("NFC", printable(name))


def _fold(name: str) -> str:
    return _composed(name).casefold()
