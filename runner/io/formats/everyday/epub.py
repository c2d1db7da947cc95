"""EPUB: the chapters in reading order, without the table of contents."""

import posixpath
import zipfile
from collections.abc import Iterator
from urllib.parse import unquote

from runner.io.formats.everyday import html
from runner.io.formats.everyday.signs import EPUB_CONTAINER
from runner.io.formats.trees import member_xml, source_markup
from runner.io.limits import open_archive
from runner.io.passage import Passage
from runner.io.source import Source
from tasks.errors import InputError

_ENCRYPTION = "META-INF/encryption.xml"


def read(source: Source) -> Iterator[Passage]:
    name = source.name
    archive = open_archive(source.data, name)
    chapters = _chapters(archive, source)
    if _ENCRYPTION in archive.namelist():
        # Fonts are often obfuscated in books that are otherwise open.
        references = member_xml(archive, _ENCRYPTION, source).iter("{*}CipherReference")
        if {unquote(reference.get("URI", "")) for reference in references} & set(chapters):
            raise InputError(f"{name} is encrypted (DRM). Use a copy without copy protection.")
    note_marks: set[str] = set()
    styling = (path for path in archive.namelist() if path.lower().endswith(".css"))
    sheets = {path: archive.read(path).decode("utf-8-sig", "replace") for path in styling}
    for chapter in chapters:
        page = source.part(chapter, archive.read(chapter))
        root = html.parse_html(source_markup(page), page.name)
        linked = (_beside(chapter, link.get("href", "")) for link in root.iter("link"))
        styles = [sheets[path] for path in linked if path in sheets]
        yield from html.html_passages(root, page.name, note_marks, styles)


def _beside(path: str, link: str) -> str:
    return posixpath.normpath(posixpath.join(posixpath.dirname(path), unquote(link)))


def _chapters(archive: zipfile.ZipFile, source: Source) -> list[str]:
    rootfiles = member_xml(archive, EPUB_CONTAINER, source).findall(".//{*}rootfile")
    package_path = rootfiles[0].attrib["full-path"]
    package = member_xml(archive, package_path, source)
    items = {item.get("id"): item for item in package.iter("{*}item")}
    chapters = []
    for reference in package.iter("{*}itemref"):
        item = items[reference.get("idref")]
        is_contents = "nav" in item.get("properties", "").split()
        is_picture = item.get("media-type", "").startswith("image/")
        if not (is_contents or is_picture or reference.get("linear") == "no"):
            chapters.append(_beside(package_path, item.attrib["href"]))
    return list(dict.fromkeys(chapters))
