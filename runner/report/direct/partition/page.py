"""The page of `partition`: the theory and the evidence along the text."""

import math
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from runner.direct.partition.result import Evidence, JudgedSpan, Partition
from runner.direct.partition.seams import SeamTest
from runner.report.direct import page
from runner.report.direct.partition import wording
from runner.report.direct.seams import draw_jumps, edge_excerpt, label_along
from runner.report.figures import style
from runner.report.figures.layout import add_axes, save_figure
from runner.report.page import render_page

_STRETCHES_A_ROW = 130


def render(result: Partition, folder: Path) -> str:
    evidence, seam = result.evidence, result.seam
    seams = {one.word: one for one in (*seam.stated, *seam.greatest)}.values() if seam else ()
    edges = [edge_excerpt(one.name, "starts below the rule.", one.edge) for one in seams]
    colours = style.SERIES_COLOURS
    context = page.context(result, folder) | {
        "title": f"The partition of {result.name}",
        "partition": result,
        "says": wording,
        "evidence": evidence,
        "stretches": evidence.stretches,
        "seams": seams,
        "jumps": seams and seam and save_figure(_jump_figure(seam), folder / "figures", "jumps"),
        "excerpts": _excerpts(evidence) | {"seams": edges},
        "rows": _rows(evidence),
        "colours": {one.name: colours[at % len(colours)] for at, one in enumerate(evidence.labels)},
    }
    return render_page("partition.html", **context)


@style.styled()
def _jump_figure(seam: SeamTest) -> Figure:
    figure = Figure(figsize=(9, 3.2))
    axes = add_axes(figure, 0.75, 0.35, 7.6, 2.3)
    draw_jumps(axes, seam.boundaries, {"your seam": seam.stated})
    label_along(axes, [(one.at, one.reference) for one in seam.boundaries])
    return figure


def _excerpts(evidence: Evidence) -> dict[str, list[dict[str, object]]]:
    """What the reader shows. Only the stretches hold text, and the other lists point to them."""

    def excerpt(span: JudgedSpan, **content: object) -> dict[str, object]:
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
