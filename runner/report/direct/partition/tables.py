"""The tables of `partition`."""

from dataclasses import asdict, fields

import pandas as pd

from runner.direct.concordance import Example
from runner.direct.partition.result import Partition
from runner.report.direct.tables import tables as sequential_tables

_SPAN_COLUMNS = ["block", "reference", "label", "words", "resembles", "fit"]
_MARK_COLUMNS = ["label", "word", "keyness", "per_10000", "per_10000_elsewhere", "blocks"]


def tables(result: Partition) -> dict[str, object]:
    evidence = result.evidence
    marks = [
        {"label": label.name, **asdict(mark)} for label in evidence.labels for mark in label.marks
    ]
    examples = [mark | example for mark in marks for example in mark["examples"]]
    example_columns = ["label", "word", *(field.name for field in fields(Example))]
    stretches = [vars(one) | {"text": one.text} for one in evidence.stretches]
    found = {
        "blocks": pd.DataFrame(map(asdict, evidence.blocks), columns=_SPAN_COLUMNS),
        "passages": pd.DataFrame(stretches, columns=[*_SPAN_COLUMNS, "text"]),
        "markers": pd.DataFrame(marks, columns=_MARK_COLUMNS),
        "examples": pd.DataFrame(examples, columns=example_columns),
    }
    if result.seam and result.seam.boundaries:
        stated = {seam.word for seam in result.seam.stated}
        found["jumps"] = pd.DataFrame(
            seam.to_dict() | {"stated": seam.word in stated} for seam in result.seam.boundaries
        )
    return {**found, **sequential_tables(result)}
