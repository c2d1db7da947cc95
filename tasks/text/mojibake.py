"""Find and mend the traces of a file that was once opened in the wrong encoding and saved again."""

import contextlib
import functools
import re

_PAGES = ("cp1252", "latin-1", "cp1250", "cp1251", "cp1253", "mac-roman")
_ALL_ACCENTS = re.compile(r"[À-ÖØ-öø-ÿ]{4}[ ,.]{1,2}[À-ÖØ-öø-ÿ]{3}")
_FOUR_ACCENTS = re.compile("[À-ÖØ-öø-ÿ]{4}")
_STRAY_LEAD = re.compile(r"[ÎÏĎÐÑĐŃØÙŘŮ][\u0370-\u06ff]|[\u0370-\u06ff][ÎÏĎÐÑĐŃØÙŘŮ]")
_BEYOND_ASCII = re.compile(r"[^\0-\x7f][^\0-\x7f]+")


def find_garbled(text: str) -> str | None:
    """A garbled stretch, such as "cafÃ©", "donâ€™t", "Ïðèâåò ìèð" or a replacement character."""
    if text.isascii():
        return None
    if "\ufffd" in text:
        return "\ufffd"
    # Every other trace has two such characters in a row. Few runs differ, so they are tried first.
    runs = " ".join(f"a{run}a" for run in set(_BEYOND_ASCII.findall(text)))
    if _FOUR_ACCENTS.search(runs) and (found := _ALL_ACCENTS.search(text)):
        return found[0]
    for page in _PAGES:
        if _utf8_read_as(page).search(runs) and (found := _utf8_read_as(page).search(text)):
            return found[0]
    return None


def find_unmended(text: str) -> str | None:
    """The same after mending. Where a byte was lost, half a letter is left among whole ones."""
    half = _STRAY_LEAD.search(text)
    return half[0] if half else find_garbled(text)


def mend_garbled(text: str) -> tuple[str, list[tuple[str, str]]]:
    """The text with what can be restored, and each stretch between spaces before and after."""
    lines, changes = text.split("\n"), []
    for at, line in enumerate(lines):
        if not line.isascii() and (mended := _mended(line)) != line:
            lines[at] = mended
            before, after = line.split(" "), mended.split(" ")
            changed = [pair for pair in zip(before, after, strict=False) if pair[0] != pair[1]]
            changes += changed if len(before) == len(after) else changed[:1]
    return "\n".join(lines), changes


def _mended(line: str) -> str:
    from ftfy import fix_encoding  # slow to import, and seldom needed

    # ftfy may stop half way, or take one page for another. A whole line can be undone exactly.
    for page in _PAGES:
        if _utf8_read_as(page).search(line):
            with contextlib.suppress(UnicodeError):
                line = line.encode(f"sloppy-{page}" if page.startswith("cp") else page).decode()
                break
    return fix_encoding(line)


@functools.cache
def _utf8_read_as(page: str) -> re.Pattern[str]:
    def one_of(first: int, last: int) -> str:
        # Windows passes a page's unassigned bytes through as control characters.
        shown = (
            bytes([byte]).decode(page, "ignore") or chr(byte) for byte in range(first, last + 1)
        )
        return f"[{re.escape(''.join(shown))}]"

    follower = one_of(0x80, 0xBF)
    sequence = f"(?:{one_of(0xC2, 0xDF)}{follower}|{one_of(0xE0, 0xEF)}{follower}{{2}})"
    # One such sequence can be innocent ("ß«"), so only the telling ones count alone: a quotation
    # mark or dash, and an accented Latin letter inside a word or at its start.
    patterns = [
        f"{sequence}{{3}}",
        f"{one_of(0xE2, 0xE2)}{one_of(0x80, 0x80)}{follower}",
        f"[a-z]{one_of(0xC3, 0xC3)}{follower}",
    ]
    if page != "mac-roman":  # there, these would be innocent too
        patterns.append(f"[a-z]{one_of(0xC4, 0xC5)}{follower}")
    if page == "cp1252":
        patterns.append(f"Ã{follower}[a-z]")
    return re.compile("|".join(patterns))
