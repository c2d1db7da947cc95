"""The page and tables of `partition`: the theory and the evidence along the text."""

import json
import math
from dataclasses import asdict, fields
from pathlib import Path

import numpy as np
import pandas as pd

from runner.direct.partition.result import Evidence, Example, Partition, Span
from runner.files import write_text
from runner.out_folder import OutFolder
from runner.report.direct import page
from runner.report.direct.partition import wording
from runner.report.figures.style import SERIES_COLOURS
from runner.report.page import render_page
from runner.spreadsheets import write_csv

OUT_FILES = (*page.OUT_FILES, "blocks.csv", "passages.csv", "markers.csv", "examples.csv")

_STRETCHES_A_ROW = 130
_SPAN_COLUMNS = ["block", "reference", "label", "words", "resembles", "fit"]
_MARK_COLUMNS = ["label", "word", "keyness", "per_10000", "per_10000_elsewhere", "blocks"]


def write_partition_report(result: Partition, title: str, folder: Path) -> Path:
    """Write everything into `folder`, and return the page's path."""
    evidence = result.evidence
    with OutFolder(folder).staged(OUT_FILES) as scratch:
        for name, table in _tables(evidence).items():
            write_csv(table, scratch / name)
        context = page.page_context(result, scratch) | {
            "verdict": wording.verdict_sentences(result),
            "method": wording.method_sentences(result),
            "held_out": wording.held_out_sentences(result),
            "word_cautions": wording.word_cautions(result),
            "sequential": wording.sequential_sentences(result),
            "mark_name": wording.mark_name,
            "evidence": evidence,
            "stretches": evidence.stretches,
            "excerpts": _excerpts(evidence),
            "rows": _rows(evidence),
            "colours": {
                label.name: SERIES_COLOURS[at % len(SERIES_COLOURS)]
                for at, label in enumerate(evidence.labels)
            },
        }
        write_text(scratch / "report.html", render_page("partition.html", title=title, **context))
        text = json.dumps(result.to_dict(), indent=2, allow_nan=False)
        write_text(scratch / "result.json", text + "\n")
    return folder / "report.html"


def _tables(evidence: Evidence) -> dict[str, pd.DataFrame]:
    marks = [
        {"label": label.name, **asdict(mark)} for label in evidence.labels for mark in label.marks
    ]
    examples = [mark | example for mark in marks for example in mark["examples"]]
    example_columns = ["label", "word", *(field.name for field in fields(Example))]
    return {
        "blocks.csv": pd.DataFrame(map(asdict, evidence.blocks), columns=_SPAN_COLUMNS),
        "passages.csv": pd.DataFrame(
            [vars(one) | {"text": one.text} for one in evidence.stretches],
            columns=[*_SPAN_COLUMNS, "text"],
        ),
        "markers.csv": pd.DataFrame(marks, columns=_MARK_COLUMNS),
        "examples.csv": pd.DataFrame(examples, columns=example_columns),
    }


def _excerpts(evidence: Evidence) -> dict[str, list[dict[str, object]]]:
    """What the reader shows. Only the stretches hold text, and the other lists point to them."""

    def excerpt(span: Span, **content: object) -> dict[str, object]:
        judged = f", and resembles {span.resembles}" if span.resembles else ""
        return {"title": span.reference, "note": f"is labelled {span.label}{judged}.", **content}

    stretches = evidence.stretches
    numbers = np.arange(len(evidence.blocks) + 1) + 1
    firsts = np.searchsorted([one.block for one in stretches], numbers).tolist()
    return {
        "stretches": [excerpt(one, lines=one.lines) for one in stretches],
        "worst": [excerpt(stretches[at], joins=["stretches", at, at + 1]) for at in evidence.worst],
        "blocks": [
            excerpt(block, joins=["stretches", *firsts[at : at + 2]])
            for at, block in enumerate(evidence.blocks)
        ],
    }


def _rows(evidence: Evidence) -> list[list[int]]:
    """The stretches of each row of the chart. The rows hold about equally many words."""
    words = np.array([stretch.words for stretch in evidence.stretches])
    count = math.ceil(len(words) / _STRETCHES_A_ROW)
    row_of = (words.cumsum() - words) * count // words.sum()
    return [np.flatnonzero(row_of == row).tolist() for row in np.unique(row_of)]
