"""Each text's nearest text, and how far that agrees with the authors that were given."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from tasks.arrays import FloatArray


def nearest_texts(matrix: FloatArray) -> list[int]:
    others = np.where(np.eye(len(matrix), dtype=bool), np.inf, matrix)
    return list(map(int, others.argmin(axis=1)))


def agreeing(nearest: Sequence[int | None], authors: Sequence[str | None]) -> dict[int, bool]:
    """For each text whose author has another, whether its nearest is by that author.

    A nearest text without an author might be, so it counts neither way.
    """
    found = {text: other for text, other in enumerate(nearest) if other is not None}
    counts = Counter(filter(None, (authors[text] for text in found)))
    able = (text for text in found if counts[authors[text] or ""] > 1 and authors[found[text]])
    return {text: authors[text] == authors[found[text]] for text in able}
