"""What `authorship` prints and writes."""

from pathlib import Path

from runner.direct.authorship import AuthorshipResult
from runner.out_folder import figure_files
from runner.spreadsheets import Columns

OUT_FILES = ("report.html", "result.json", "authorship.csv", *figure_files("authorship"))
_COLUMNS = ("reading", "distance", "likelihood_ratio", "measure", "reason")


def paragraphs(result: AuthorshipResult) -> list[list[str]]:
    return [result.sentences(), list(result.notes)]


def tables(result: AuthorshipResult) -> dict[str, Columns]:
    return {"authorship": {column: [getattr(result, column)] for column in _COLUMNS}}


def render(result: AuthorshipResult, folder: Path) -> str:
    from runner.report.figures.authorship import authorship_figure
    from runner.report.figures.layout import save_figure
    from runner.report.page import render_page

    figure = authorship_figure(result)
    saved = figure and save_figure(figure, folder / "figures", "authorship")
    return render_page("authorship.html", result=result, figure=saved)
