"""A reading on the authorship of two texts, against a shelf of books of known authorship."""

import json
from pathlib import Path

import numpy as np

from tasks.authorship.baseline import CosineDelta, count_words
from tasks.authorship.reading import Authorship, Reading

__all__ = ["Authorship", "authorship", "read_authorship"]

SHIPPED_SHELF = Path(__file__).parent.parent / "configs" / "shelf.json"


def authorship(
    a: str | Path,
    b: str | Path,
    *,
    shelf: str | Path | None = None,
    language: str = "en",
    encoding: str | None = None,
) -> Authorship:
    """Read whether the texts at two paths, each a file or a folder, are by one author."""
    from runner.inputs.documents import list_documents, read_document

    one, two = (
        "\n\n".join(
            read_document(file, encoding=encoding, language=language)
            for file in list_documents(Path(path))
        )
        for path in (a, b)
    )
    return read_authorship(one, two, shelf=shelf, language=language)


def read_authorship(
    text_1: str, text_2: str, *, shelf: str | Path | None = None, language: str = "en"
) -> Authorship:
    stored = json.loads(Path(shelf or SHIPPED_SHELF).read_text(encoding="utf-8"))
    scope = stored["scope"]
    one, two = count_words(text_1), count_words(text_2)
    if language != stored["language"]:
        return Authorship(None, "unclear", "The shelf is for another language.", scope)
    if min(one.total(), two.total()) < 5000:
        return Authorship(None, "unclear", "A text has under 5,000 words.", scope)
    model = CosineDelta(stored["words"], np.array(stored["mean"]), np.array(stored["sd"]))
    distance = model.distance(one, two)
    reading: Reading = "same" if distance < 0.7 else "different" if distance > 0.85 else "unclear"
    return Authorship(distance, reading, "Same is under 0.70, different over 0.85.", scope)
