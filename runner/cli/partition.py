"""`runner partition`: a theory of one text's parts."""

from pathlib import Path
from typing import Annotated, Any

import typer

from runner.cli.options import CLASSIFIER, READ_AS, TEST, WORDS, AsJson, Out, Shelf, taking
from runner.cli.output import check_out, hand_over


@taking(READ_AS, WORDS, CLASSIFIER, TEST)
def partition(
    file: Annotated[
        Path, typer.Argument(help="A table with the columns text and label; or see --ranges.")
    ],
    ranges: Annotated[
        Path | None,
        typer.Option(metavar="TABLE", help="FILE's lines or references: start, end, label."),
    ] = None,
    labels: Annotated[
        list[str] | None,
        typer.Option(
            "--label", help="Repeat to pick labels, or give one to set it against the rest."
        ),
    ] = None,
    as_json: AsJson = False,
    out: Out = None,
    shelf: Shelf = None,
    **options: Any,
) -> None:
    """Test whether a text's style follows your theory of its sources."""
    import runner
    from runner.report.direct.partition.wording import OUT_FILES

    check_out(out, OUT_FILES, [file, ranges])
    result = runner.partition(file, ranges=ranges, labels=labels or (), shelf=shelf, **options)
    hand_over(result, as_json, out)
