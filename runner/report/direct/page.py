"""The page, figures and tables of `compare`, `partition` and `test`."""

from dataclasses import asdict
from pathlib import Path

import numpy as np

from runner.direct.labelling import Labelling
from runner.direct.results import Comparison
from runner.report.direct import wording
from runner.report.figures.authorship import authorship_figure
from runner.report.figures.close_look import SURROGATES_SHOWN, CloseLook, close_look_figure
from runner.report.figures.layout import save_figure
from runner.report.figures.split import split_figure
from runner.report.page import render_page
from tasks.comparison.analysis import MapCell
from tasks.features.importance import Feature


def render(result: Labelling, folder: Path) -> str:
    own = {"title": f"The labels in {result.source}", "answer": wording.answer(result)}
    return render_page("own_report.html", **own, **context(result, folder))


def context(result: Comparison | Labelling, folder: Path) -> dict[str, object]:
    """Save the figures, and return what own_report.html needs."""
    look = close_look_figure(_close_look(result))
    return {
        "verdict": wording.verdict_sentences(result),
        "method": wording.method_sentences(result),
        "close_look": save_figure(look, folder / "figures", "close-look"),
        "texts": _write_texts(result, folder) if isinstance(result, Comparison) else None,
        "options": result.settings.to_dict()
        if isinstance(result, Comparison)
        else asdict(result.test),
        "format_p": wording.format_p,
    }


def _write_texts(result: Comparison, folder: Path) -> dict[str, object]:
    """Save the figures that only texts have, and return the page's part on it."""
    figures = folder / "figures"
    reading = authorship_figure(result.authorship)
    rows: dict[str, list[MapCell]] = {}
    for cell in result.map:
        rows.setdefault(wording.ngram_name(cell), []).append(cell)
    return {
        "split": save_figure(split_figure(result), figures, "split"),
        "batches": len(result.score.batches),
        "separate": result.score.units.division.separate,
        "features": result.score.procedure.vocabulary.noun,
        "unit_length": result.unit_length,
        "map_sentence": wording.map_sentence(result),
        "map_rows": rows,
        "authorship": result.authorship.sentences(),
        "authorship_figure": reading and save_figure(reading, figures, "authorship"),
    }


def _close_look(result: Comparison | Labelling) -> CloseLook:
    if isinstance(result, Labelling):
        title, names, features = "The labels and their surrogates", result.names, []
        batch, test, outcome = result.batch, result.test, result.result
    else:
        title = "A typical batch's labels, with the null and the features of all batches"
        first, second = result.sides
        names = first.name, second.name
        features = [*second.marks, *(Feature(f.name, -f.mean, f.sd) for f in first.marks[::-1])]
        score = result.score
        batch, test, outcome = (
            result.vote.batches[score.typical],
            score.procedure.test,
            score.result,
        )
    separate = isinstance(result, Comparison) and result.score.units.division.separate
    positions = np.arange(len(batch.units)) if separate else batch.units
    surrogates = batch.surrogates(test, min(SURROGATES_SHOWN, test.surrogates))
    return CloseLook(
        title, batch.labels, batch.reference, positions + 1, surrogates, outcome, features, names
    )
