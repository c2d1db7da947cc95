"""The page and figures of `attribute`."""

from pathlib import Path

from runner.direct.attribution.entry import Attribution
from runner.report.direct.attribution import wording
from runner.report.figures.attribution import ranking_figure
from runner.report.figures.layout import save_figure
from runner.report.page import render_page


def render(result: Attribution, folder: Path) -> str:
    figures = {
        number: save_figure(ranking_figure(text), folder / "figures", name)
        for number, (text, name) in enumerate(zip(result.texts, wording.FIGURES, strict=False))
        if text.ranking
    }
    return render_page("attribution.html", result=result, figures=figures, wording=wording)
