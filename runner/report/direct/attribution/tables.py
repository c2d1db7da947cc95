"""The tables of `attribute`."""

from dataclasses import astuple, fields

import pandas as pd

from runner.direct.attribution.entry import Attribution
from tasks.authorship.attribution.answers import Rank
from tasks.authorship.attribution.record import Shares


def tables(result: Attribution) -> dict[str, pd.DataFrame]:
    keys = ["words", "answer", "author", "name_below", "none_above", "reason", "obstacle"]
    answers = [[text.name, *(getattr(text, key) for key in keys)] for text in result.texts]
    ranking = [
        (text.name, place, *astuple(rank))
        for text in result.texts
        for place, rank in enumerate(text.ranking, 1)
    ]
    record = [
        (
            text.name,
            text.record.words,
            book.author,
            book.title,
            book.passages,
            *astuple(book.shares),
        )
        for text in result.texts
        if text.record
        for book in text.record.books
    ]
    ranks, shares = ([each.name for each in fields(kind)] for kind in (Rank, Shares))
    return {
        "answers": pd.DataFrame(answers, columns=["text", *keys]),
        "ranking": pd.DataFrame(ranking, columns=["text", "rank", *ranks]),
        "record": pd.DataFrame(
            record, columns=["text", "words", "author", "title", "passages", *shares]
        ),
    }
