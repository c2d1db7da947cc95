"""Know a text again by its runs of twelve tokens, in any file, edition or excerpt."""

import zlib
from collections.abc import Iterable, Sequence

import numpy as np
import scipy
from numpy.typing import NDArray

from tasks.arrays import BoolArray
from tasks.coded import Coded

Hashes = NDArray[np.uint64]
Fingerprint = NDArray[np.uint32]

# A shelf keeps one run in this many: about five for the shortest text that gets a reading.
SPARSE = 512
DENSE = 16
_RUN_TOKENS = 12
_HASH_BASE = np.uint64(0x9E3779B97F4A7C15)
# Of the shorter text. A motto or a stock phrase stays below both.
_OVERLAP_SHARE, _FEWEST_SHARED = 0.1, 2
_COPY_SHARE = 0.5


def stretch_hashes(tokens: Iterable[str]) -> Hashes:
    """A number for each run of 12 tokens, which is the same in every text and process."""
    coded = Coded.of(tokens)
    kinds = np.fromiter(map(zlib.crc32, map(str.encode, coded.kinds)), np.uint64)
    values = kinds[coded.codes]
    hashes = np.zeros(max(len(values) - _RUN_TOKENS + 1, 0), dtype=np.uint64)
    for offset in range(_RUN_TOKENS):
        hashes += values[offset : offset + len(hashes)]
        hashes *= _HASH_BASE
    return hashes


def repeated_share(hashes: Hashes) -> float:
    """The share of a text that repeats an earlier stretch of it word for word."""
    hashes = np.sort(hashes)
    return float((hashes[1:] == hashes[:-1]).sum() / max(len(hashes), 1))


def fingerprint(hashes: Hashes, one_in: int = SPARSE) -> Fingerprint:
    """A sorted sample. It is chosen by the hashes' values, so every copy gives the same one."""
    return np.unique((hashes[hashes < 2**64 // one_in] >> np.uint64(20)).astype(np.uint32))


def overlaps(text: Fingerprint, books: Sequence[Fingerprint]) -> BoolArray:
    """For each book, whether it and the text share a good part of the shorter of the two."""
    sizes = np.array([len(book) for book in books])
    owners = np.repeat(np.arange(len(books)), sizes)
    shared = np.bincount(owners[np.isin(np.concatenate(books), text)], minlength=len(books))
    return shared >= np.maximum(_FEWEST_SHARED, _OVERLAP_SHARE * np.minimum(sizes, len(text)))


def find_copies(prints: Sequence[Fingerprint]) -> list[tuple[int, int]]:
    """The pairs of texts of which one is, for the most part, in the other."""
    sizes = np.array([len(each) for each in prints])
    runs = np.unique(np.concatenate(prints), return_inverse=True)[1]
    if not len(runs):
        return []
    holds = scipy.sparse.csr_array((np.ones(len(runs)), runs, np.append(0, sizes.cumsum())))
    shared = scipy.sparse.triu(holds @ holds.T, 1).tocoo()
    least = _COPY_SHARE * np.minimum(sizes[shared.row], sizes[shared.col])
    copies = (shared.data > least) & (shared.data >= _FEWEST_SHARED)
    return sorted(zip(shared.row[copies].tolist(), shared.col[copies].tolist(), strict=True))
