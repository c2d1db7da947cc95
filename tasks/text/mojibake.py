"""Find the traces of a file that was once opened in the wrong encoding and saved again."""

import functools
import re

_PAGES = ("cp1252", "latin-1", "cp1250", "cp1251", "cp1253", "mac-roman")
_LOST_OR_ALL_ACCENTS = re.compile(r"\ufffd|[À-ÖØ-öø-ÿ]{4}[ ,.]{1,2}[À-ÖØ-öø-ÿ]{3}")


def find_garbled(text: str) -> str | None:
    """A garbled stretch, such as "cafÃ©", "donâ€™t", "Ïðèâåò ìèð" or a replacement character."""
    if text.isascii():
        return None
    if found := _LOST_OR_ALL_ACCENTS.search(text):
        return found[0]
    # Split at plain spaces only: the second half of a garbled "à" is a no-break space.
    chunks = dict.fromkeys(text.replace("\n", " ").split(" "))
    unusual = " ".join(chunk for chunk in chunks if not chunk.isascii())
    for page in _PAGES:
        if found := _utf8_read_as(page).search(unusual):
            return found[0]
    return None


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
