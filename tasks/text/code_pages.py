"""Tell which single-byte code page a file is in, or that its bytes do not say.

Nearly any bytes decode in nearly any code page. So the language is settled first, by its
commonest words, and a page must then spell words that this language could have.
"""

import re
import unicodedata
from collections import Counter

import regex

from tasks.text.characters import normalise
from tasks.text.language import common_word_shares, plain_language
from tasks.text.language_profiles import PROFILES, WESTERN, LanguageProfile

_SAMPLE_BYTES = 60_000
_TOLERATED_SHARE = 0.01  # of the words beyond ASCII: a long book has a few oddities of its own
_WORDS_THAT_SHOW_A_LANGUAGE = 100  # distinct ones
# Letters of loan words and names. Rarer letters and signs are what Central European letters
# become under the Western page (Polish ł is ³), so they pass only where the language is plain.
_COMMON_LOANS = "àáâäæçèéêëíîïñóôöœùúûüß"
_RARER_LOANS = "ãåìòõøÿšž"
_COMMON_SIGNS = "‘’‚“”„«»‹›–—―…•·´\xa0\xad€£§°©®™№־׳״،؛؟"

_CHUNK = re.compile(rb"[A-Za-z\x80-\xff]+")
_WORD = regex.compile(r"[\p{L}\p{M}]+")
_LETTER = r"[\p{L}--[ªºµ]]"
_ODD = regex.compile(
    r"[\x80-\x9f\ufffd\u2500-\u25ff¤¦¨¬¯¸]"  # unassigned, or of no use in prose
    r"|\p{Ll}[\p{Lu}--[A-Z]]|[\p{Ll}--[a-zß]]\p{Lu}"  # a capital inside a word
    r"|\p{Latin}[\p{Cyrillic}\p{Greek}\p{Hebrew}\p{Arabic}]"
    r"|[\p{Cyrillic}\p{Greek}\p{Hebrew}\p{Arabic}]\p{Latin}"
    rf"|{_LETTER}[^{_LETTER}\p{{M}}’‘´“”«»‹›–—―…·\xa0\xad־׳״،؛؟]{_LETTER}"  # a sign inside a word
    rf"|{_LETTER}[‚„±¶¼½¾¿¡÷]|[±¶¼½¾¢¥¹²³÷]{_LETTER}"
    r"|^’\p{Greek}",  # the two Greek pages swap ’ and Ά
    regex.V1,
)
# Cyrillic, Greek or Hebrew read as Western is all accents.
_ALL_ACCENTS = regex.compile(r"[À-ÖØ-öø-ÿ]{4}|(?<!\p{L})(?!(?i:çà))[À-ÖØ-öø-ÿ]{2,}(?!\p{L})")


def find_code_page(data: bytes, language: str) -> str | None:
    """The one code page that reads `data` as plausible words; None if none does, or several."""
    words = Counter(_CHUNK.findall(_sample(data)))
    shown = _shown_language(words, language)
    profile = PROFILES.get(shown or language)
    if profile is None or not profile.code_pages:
        return None
    if not shown and len(words) >= _WORDS_THAT_SHOW_A_LANGUAGE and language == "en":
        # English is only the default: a long text that is not English may be anything.
        return None
    pages = list(profile.code_pages)
    if shown and profile.scripts != "LATIN":
        # A wrong page can turn one alphabet into flawless gibberish of the same alphabet.
        shares = {page: _shares(words, page)[shown] for page in pages}
        pages = [page for page in pages if shares[page] > 0.8 * max(shares.values())]
    chunks = Counter(chunk for chunk in _CHUNK.findall(data) if not chunk.isascii())
    letters = set(profile.letters + profile.letters.upper())
    if profile.scripts == "LATIN":
        loans = _COMMON_LOANS + (_RARER_LOANS if shown else "")
        loans = loans if profile.code_pages == WESTERN else "äçéöüß"
        letters |= set(loans + loans.upper() + "ªºµ")
    signs = None if shown else _COMMON_SIGNS + ("¿¡" if language == "es" else "")
    oddities = {
        page: sum(
            count
            for chunk, count in chunks.items()
            if _is_odd(chunk.decode(page, "replace"), letters, signs, profile)
        )
        for page in pages
    }
    fewest = min(oddities.values())
    if fewest > _TOLERATED_SHARE * chunks.total():
        return None
    pages = [page for page, count in oddities.items() if count == fewest]
    readings = {tuple(_words(b" ".join(chunks), page)) for page in pages}
    # Latin-9 differs from the far commoner Windows page only in a few signs, like ½ and ´.
    return pages[0] if len(readings) == 1 or profile.code_pages == WESTERN else None


def _sample(data: bytes) -> bytes:
    """The middle of the file: a header or a licence is often in English."""
    start = max(0, (len(data) - _SAMPLE_BYTES) // 2)
    return data[start : start + _SAMPLE_BYTES]


def _shown_language(words: Counter[bytes], language: str) -> str | None:
    pages = {page for profile in PROFILES.values() for page in profile.code_pages}
    by_page = {page: _shares(words, page) for page in pages}
    shares = {
        code: max((by_page[page][code] for page in profile.code_pages), default=0.0)
        for code, profile in PROFILES.items()
    }
    return plain_language(shares, language)


def _shares(words: Counter[bytes], page: str) -> dict[str, float]:
    counts: Counter[str] = Counter()
    for word, count in words.items():
        counts[word.decode(page, "replace").strip("«»“”„‘’…").lower()] += count
    return common_word_shares(counts)


def _words(data: bytes, page: str) -> list[str]:
    return _WORD.findall(normalise(data.decode(page, "replace")).lower())


def _is_odd(chunk: str, letters: set[str], signs: str | None, profile: LanguageProfile) -> bool:
    for character in chunk:
        if character.isascii() or character in letters or unicodedata.combining(character):
            continue
        if character.isalpha() or (signs is not None and character not in signs):
            return True
    return bool(
        _ODD.search(chunk) or (profile.code_pages == WESTERN and _ALL_ACCENTS.search(chunk))
    )
