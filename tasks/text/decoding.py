"""From bytes to text: read exactly, or refuse with the cause. Never guess between readings."""

import codecs
import contextlib
import logging
import re
from collections.abc import Callable

from tasks.errors import InputError
from tasks.text.characters import unify_line_ends
from tasks.text.code_pages import find_code_page
from tasks.text.mojibake import find_garbled, find_unmended, mend_garbled

log = logging.getLogger(__name__)

# UTF-32 first: its little-endian mark begins with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
    (codecs.BOM_UTF8, "utf-8"),
)
_WIDE = ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be")
# Files called Latin-1 often hold Windows' curly quotes, in bytes that Latin-1 leaves unused.
_SUPERSETS = {"iso8859-1": "cp1252", "iso8859-9": "cp1254", "utf-8-sig": "utf-8"}
_NOT_CHARACTER_SETS = ("idna", "punycode", "unicode-escape", "raw-unicode-escape", "undefined")
_EXAMPLE_PAGES = (
    ("cp1252", "Western"),
    ("cp1250", "Central European"),
    ("cp1251", "Cyrillic"),
    ("cp1253", "Greek"),
    ("mac-roman", "old Macintosh"),
)
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1b]")
_TERMINAL_COLOUR = re.compile(r"\x1b\[[0-9;]{0,30}[mK]")
_UNUSED_CONTROL = re.compile(r"[\x80-\x84\x86-\x9f]")
_STRAY_BYTES = re.compile("[\udc80-\udcff]+")
# UTF-8 would take German "ß«" for a letter of U+07C0-07FF, so those are no sign of it.
_UTF8_SIGN = re.compile("[\x80-\u07bf\u0800-\ud7ff\ue000-\U0010ffff]")
_BINARY_SHARE = 0.01
_SNIFF_BYTES = 65_536


def decode(
    data: bytes,
    *,
    name: str,
    encoding: str | None = None,
    language: str = "en",
    declared: str | None = None,
    warn: Callable[[str], None] = log.warning,
) -> str:
    """The text of a file called `name`. `declared` is the encoding that its markup names.

    A byte-order mark or valid UTF-8 wins over `encoding`, so that one setting serves a folder in
    which only some files are in a code page. `warn` is told of garbled characters that are mended.
    """
    codec = check_encoding(encoding) if encoding else None
    text = _decode(data, name, codec, language, declared).removeprefix("\ufeff")
    text = text.rstrip("\0\x1a")  # padding, and the end-of-file mark of DOS
    text = _TERMINAL_COLOUR.sub("", text)
    _refuse_binary(text, name)
    if not find_garbled(text):
        return text
    text, changes = mend_garbled(text)
    if codec != "utf-8" and (garbled := find_unmended(text)):
        position = text.find(garbled)
        raise InputError(
            f"{name}, line {_line(text, position)}: {_around(text, position)!r} is garbled beyond "
            "mending, as if the file had once been opened in the wrong encoding and saved. Repair "
            "it or get a fresh copy. If it is UTF-8 and meant to read so, pass --encoding utf-8."
        )
    if changes:
        before, after = (stretch[:40] for stretch in changes[0])
        warn(
            f"{name} was once opened in the wrong encoding and saved. Its garbled characters are "
            f"mended ({len(changes):,} places), so that {before!r} reads {after!r}."
        )
    return text


def check_encoding(encoding: str) -> str:
    """Python's name for an encoding, or InputError."""
    try:
        codec = codecs.lookup(encoding.strip()).name
        if codec not in _NOT_CHARACTER_SETS:
            "a".encode(codec)
            return _SUPERSETS.get(codec, codec)
    except (LookupError, ValueError):
        pass
    raise InputError(
        f"--encoding: {encoding!r} is not a known encoding. "
        "Use a name like utf-8, utf-16, cp1252, cp1251, koi8-r or iso-8859-7."
    )


def _decode(data: bytes, name: str, codec: str | None, language: str, declared: str | None) -> str:
    for mark, marked in _MARKS:
        if data.startswith(mark):
            if marked != "utf-8":
                return _strictly(data, marked, name)
            with contextlib.suppress(UnicodeError):
                return data.decode("utf-8")
            return _mixed(data, codec, name)
    if wide := _unmarked_wide_encoding(data):
        return _strictly(data, wide, name)
    if codec and codec.startswith(("utf-16", "utf-32")):
        plain = data.decode("utf-8", "replace")
        return (
            _strictly(data, codec, name) if "\ufffd" in plain or _CONTROL.search(plain) else plain
        )
    if codec and codec.startswith(("iso2022", "hz", "utf-7")):  # these are all ASCII bytes
        return _strictly(data, codec, name)
    with contextlib.suppress(UnicodeError):
        return data.decode("utf-8")
    text = data.decode("utf-8", "surrogateescape")
    strays = sum(map(len, _STRAY_BYTES.findall(text)))
    _refuse_binary(text.rstrip("\0"), name)
    if len(_UTF8_SIGN.findall(text)) >= strays:
        return _mixed(data, codec, name)
    page = codec or _declared_page(declared) or find_code_page(data, language)
    if page is None:
        raise InputError(_ambiguity(data, name))
    return _strictly(data, page, name)


def _declared_page(declared: str | None) -> str | None:
    try:
        codec = check_encoding(declared or "")
    except InputError:
        return None
    # The bytes have already shown these to be wrong.
    return None if codec == "ascii" or codec.startswith("utf") else codec


def _unmarked_wide_encoding(data: bytes) -> str | None:
    """UTF-16 or UTF-32 without a mark: only the right byte order shows spaces and line ends."""
    sample = data[:_SNIFF_BYTES].rstrip(b"\0") + b"\0" * 3
    if b"\0" not in sample[:-3]:
        return None
    for codec in _WIDE:
        width = 4 if "32" in codec else 2
        text = sample[: len(sample) // width * width].decode(codec, "replace")[:-1].rstrip("\0")
        # One stray zero byte beside a space would show as one space.
        spaces = sum(map(text.count, " \n\r，。"))
        plain = spaces > max(1, len(text) / 50) or (text and text.isascii())
        if plain and "\ufffd" not in text and not _CONTROL.search(text):
            return codec
    return None


def _strictly(data: bytes, codec: str, name: str) -> str:
    try:
        text = data.decode(codec)
    except UnicodeError as error:
        before = data[: getattr(error, "start", 0)].decode(codec, "replace")
        line = _line(before, len(before))
    else:
        unused = None if codec.startswith("utf") else _UNUSED_CONTROL.search(text)
        if unused is None:
            return text
        line = _line(text, unused.start())
    raise InputError(
        f"{name}, line {line}: the bytes are not valid {codec}. The file is damaged or in another "
        "encoding: get a fresh copy, or name the right one with --encoding."
    )


def _mixed(data: bytes, codec: str | None, name: str) -> str:
    """UTF-8, perhaps with bytes pasted in from a code page, which the user must name."""
    text = data.decode("utf-8", "surrogateescape")
    stray = _STRAY_BYTES.search(text)
    if stray is None:
        return text
    if codec and not codec.startswith("utf"):
        try:
            return _STRAY_BYTES.sub(
                lambda run: run[0].encode("utf-8", "surrogateescape").decode(codec), text
            )
        except UnicodeError:
            pass
    shown = _STRAY_BYTES.sub("\ufffd", _around(text, stray.start()))
    raise InputError(
        f"{name}, line {_line(text, stray.start())}: the file is UTF-8, but the byte "
        f"0x{ord(stray[0][0]) - 0xDC00:02X} in {shown!r} is not. Retype that character, or name "
        "the code page of such bytes with --encoding (cp1252 for Western Windows)."
    )


def _refuse_binary(text: str, name: str) -> None:
    sample = text[:_SNIFF_BYTES]
    if "\0" in text or len(_CONTROL.findall(sample)) > max(1, _BINARY_SHARE * len(sample)):
        first = next(_CONTROL.finditer(text))
        raise InputError(
            f"{name} is a binary or damaged file: line {_line(text, first.start())} has the "
            f"control byte 0x{ord(first[0]):02X}. Save it as plain text in UTF-8; if it is UTF-16, "
            "pass --encoding utf-16-le or utf-16-be."
        )


def _ambiguity(data: bytes, name: str) -> str:
    # Imported here: only a refusal needs it, and only for a hint.
    from charset_normalizer import from_bytes

    plain = data.decode("latin-1")
    position = next(index for index, byte in enumerate(data) if byte > 127)
    excerpt = _around(plain, position).encode("latin-1")
    pages = dict(_EXAMPLE_PAGES)
    if guess := from_bytes(data[max(0, position - 100) :][:_SNIFF_BYTES]).best():
        pages.setdefault(codecs.lookup(guess.encoding).name, "a statistical guess")
    readings = "".join(
        f"\n  --encoding {page} ({label}): {excerpt.decode(page, 'replace')!r}"
        for page, label in pages.items()
    )
    return (
        f"{name} is not UTF-8, and its bytes do not show which code page it is in. Name it with "
        f"--encoding, or save the file as UTF-8. Line {_line(plain, position)} would read:"
        f"{readings}"
    )


def _line(text: str, position: int) -> int:
    return unify_line_ends(text[:position]).count("\n") + 1


def _around(text: str, position: int) -> str:
    before = re.split("[\r\n]", text[max(0, position - 15) : position])[-1]
    return before + re.split("[\r\n]", text[position : position + 25])[0]
