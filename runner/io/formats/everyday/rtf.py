"""RTF: the body as it reads with all tracked changes accepted."""

import codecs
import copy
import itertools
import re
from collections.abc import Iterator
from dataclasses import dataclass

from runner.io.limits import check_nesting
from runner.io.passage import TEXT, Passage
from runner.io.source import Source
from tasks.errors import InputError
from tasks.text.code_pages import find_code_page

_TOKEN = re.compile(
    rb"\\(?P<word>[a-zA-Z]{1,32})(?P<number>-?\d{1,10})? ?|\\'(?P<hex>[0-9a-fA-F]{2})"
    rb"|\\(?P<symbol>.)|(?P<brace>[{}])|(?P<text>[^\\{}\r\n\0]+)|[\r\n\0]+",
    re.S,
)
_CHARACTERS = {
    **dict.fromkeys(("par", "sect", "page", "cell", "nestcell", "row", "\n", "\r"), "\n\n"),
    **dict.fromkeys(("tab", "emspace", "enspace", "qmspace", "bullet", "column", "~"), " "),
    **{"line": "\n", "emdash": "—", "endash": "–", "_": "-", "zwbo": "\u200b"},
    **{"lquote": "‘", "rquote": "’", "ldblquote": "“", "rdblquote": "”"},
}
# Groups that are not the body, by the word that opens them. So is any that opens with \*.
_NO_TEXT = ""
_NOT_THE_BODY = """fonttbl colortbl stylesheet info pict object listtext pntext pn fldinst xe tc sp
shprslt nonesttables listtable listoverridetable revtbl filetbl mmath"""
_KINDS = {
    "footnote": "note",
    "annotation": "comment",
    **{f"{edge}{side}": "running head" for edge in ("header", "footer") for side in ("", *"lrf")},
    **dict.fromkeys(_NOT_THE_BODY.split(), _NO_TEXT),
}
_HOLDS_TEXT = ("ud", "shpinst")  # the Unicode twin of \upr's text, and a text box
_PLATFORM_PAGES = {"mac": "mac-roman", "pc": "cp437", "pca": "cp850"}
_WESTERN = "western"
_NO_LATIN_WORD = re.compile(rb"[\xc0-\xff]{3,}|[\x81-\xff]{4,}")
_FONT_PAGES = {
    **{0: _WESTERN, 130: "johab", 254: "cp437", 255: "cp850"},
    **{77: "mac-roman", 128: "cp932", 129: "cp949", 134: "cp936", 136: "cp950"},
    **{161: "cp1253", 162: "cp1254", 163: "cp1258", 177: "cp1255", 178: "cp1256", 186: "cp1257"},
    **{204: "cp1251", 222: "cp874", 238: "cp1250"},
}


@dataclass
class _Group:
    kind: str = TEXT
    suspended: str = _NO_TEXT
    """The kind before a \\*, which the next word may take up again."""
    font: int | None = None
    stand_ins: int = 1
    """How many characters follow a \\u, for programs that know no Unicode."""
    hidden: bool = False
    deleted: bool = False
    """Or moved to another place."""


def read(source: Source) -> Iterator[Passage]:
    texts: dict[str, list[str]] = {}
    for (kind, page), run in itertools.groupby(_settled(source), key=lambda piece: piece[:2]):
        if kind != _NO_TEXT:
            data = b"".join(piece[2] for piece in run)
            texts.setdefault(kind, []).append(_decode(data, page, source))
    for kind, pieces in texts.items():
        # A character beyond the first 65,536 comes as two halves.
        text = "".join(pieces).encode("utf-16", "surrogatepass").decode("utf-16", "ignore")
        yield from (Passage(part, kind=kind) for part in text.split("\n\n") if part.strip())


def _settled(source: Source) -> list[tuple[str, str, bytes]]:
    """Many programs call every font Western, and mean the document's own code page."""
    pieces = list(_pieces(source))
    western = [piece for piece in pieces if piece[0] and piece[1].startswith(_WESTERN)]
    if not western:
        return pieces
    own, data = western[0][1].removeprefix(_WESTERN), b"".join(piece[2] for piece in western)
    accents = sum(byte >= 0xC0 for byte in data)
    is_own = own == "cp1252" or 2 * sum(map(len, _NO_LATIN_WORD.findall(data))) > accents
    if not (is_own or data.isascii()):
        is_own = find_code_page(data, source.read_as.language) == own
    meant = own if is_own else "cp1252"
    return [
        (kind, meant if page.startswith(_WESTERN) else page, text) for kind, page, text in pieces
    ]


def _decode(data: bytes, page: str, source: Source) -> str:
    try:
        return data.decode(codecs.lookup(page).name, "surrogatepass")
    except (LookupError, UnicodeError):
        raise InputError(
            f"{source.name} has bytes that cannot be read in its code page, {page}. "
            "Open it in a word processor, and save it as DOCX."
        ) from None


def _pieces(source: Source) -> Iterator[tuple[str, str, bytes]]:
    """The kind, encoding and bytes of each piece of text. A character may span two pieces."""
    groups = [_Group()]
    pages: dict[int | None, str] = {}
    page, default_font = source.encoding or "cp1252", None
    to_skip, previous, in_drop_cap = 0, "", False
    for word, number, data in _tokens(source):
        group = groups[-1]
        kind = group.kind and (
            "deletion" if group.deleted else "hidden text" if group.hidden else group.kind
        )
        if word in ("{", "}"):
            to_skip = 0
            groups[-1:] = [group, copy.copy(group)] if word == "{" else []
        elif word == "utf-8":
            yield kind, word, data.decode()[to_skip:].encode()
            to_skip = 0
        elif data:
            font = default_font if group.font is None else group.font
            yield (
                kind,
                _WESTERN + page if pages.get(font) == _WESTERN else pages.get(font) or page,
                data[to_skip:],
            )
            to_skip = max(0, to_skip - len(data))
        elif to_skip:
            to_skip -= 1
        elif word == "u" and number is not None:
            yield kind, "utf-16-le", (number % 65_536).to_bytes(2, "little")
            to_skip = group.stand_ins
        elif word == "dropcapli" or (word == "par" and in_drop_cap):
            in_drop_cap = word == "dropcapli" and bool(group.kind)  # its word goes on after \par
        elif word in _CHARACTERS:
            yield kind, "utf-8", _CHARACTERS[word].encode()
        elif (word == "ansicpg" and number) or word in _PLATFORM_PAGES:
            page = _PLATFORM_PAGES.get(word, f"cp{number}").replace("cp10000", "mac-roman")
        elif word == "deff":
            default_font = number
        elif word == "fcharset" and number is not None:
            pages[group.font] = _FONT_PAGES.get(number, "")
        elif word == "cpg" and number:
            pages[group.font] = f"cp{number}"
        else:
            _apply(word, number, group, previous)
        previous = word


def _apply(word: str, number: int | None, group: _Group, previous: str) -> None:
    if word in ("*", "upr"):
        group.suspended = group.kind or group.suspended
        group.kind = _NO_TEXT
    elif previous == "*" and word in _HOLDS_TEXT:
        group.kind = group.suspended
    elif word in _KINDS or previous == "*":
        outside = group.suspended if previous == "*" else group.kind
        group.kind, group.suspended = outside and _KINDS.get(word, _NO_TEXT), _NO_TEXT
    elif word == "f":
        group.font = number
    elif word == "uc":
        group.stand_ins = max(0, number or 0)
    elif word == "v":
        group.hidden = number != 0
    elif word in ("deleted", "mvf"):
        group.deleted = number != 0
    elif word == "plain":
        group.font, group.hidden, group.deleted = None, False, False


def _tokens(source: Source) -> Iterator[tuple[str, int | None, bytes]]:
    """A brace or control word with its number, or else bytes of text, up to the closing brace."""
    data, position, depth = source.data, max(0, source.data.find(b"{")), 0
    # Against the standard, scripts and text editors put UTF-8 straight into the file.
    is_utf8 = not data.isascii() and "\ufffd" not in data.decode("utf-8", "replace")
    while token := _TOKEN.match(data, position):
        position = token.end()
        if is_utf8 and token["text"] and not token["text"].isascii():
            yield "utf-8", None, token["text"]
        elif token["text"] or token["hex"] or token["symbol"] in (b"\\", b"{", b"}"):
            yield "", None, token["text"] or token["symbol"] or bytes.fromhex(token["hex"].decode())
        elif token["word"] == b"bin":
            position += max(0, int(token["number"] or 0))
        elif word := token["word"] or token["symbol"] or token["brace"]:
            depth += (word == b"{") - (word == b"}")
            check_nesting(depth, source.name)
            if depth <= 0:
                break
            yield word.decode("latin-1"), int(token["number"]) if token["number"] else None, b""
    if depth or not token or re.search(rb"\w", data[position:]):
        raise InputError(
            f"{source.name} is not whole RTF: its braces do not match. Get a fresh copy, or open "
            "it in a word processor and save it again."
        )
