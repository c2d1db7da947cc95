"""Read a user's file as text."""

from pathlib import Path

from tasks.text.characters import normalise
from tasks.text.decoding import decode
from tasks.text.gutenberg import blank_boilerplate

DOCUMENT_SUFFIXES = (".txt",)


def read_document(
    path: Path, *, encoding: str | None = None, language: str = "en", keep_lines: bool = False
) -> str:
    text = decode(path.read_bytes(), name=str(path), encoding=encoding, language=language)
    text = blank_boilerplate(normalise(text))
    return text if keep_lines else text.strip()


def list_documents(path: Path) -> list[Path]:
    if not path.is_dir():
        return [path]
    return sorted(p for p in path.iterdir() if p.is_file() and not p.name.startswith("."))
