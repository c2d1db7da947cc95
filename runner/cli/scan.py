"""`runner scan`."""

from pathlib import Path
from typing import Annotated, Any

import typer

from runner.cli.options import MEASURED, AsJson, Metadata, Out, Shelf, taking
from runner.cli.output import check_out, hand_over


@taking(MEASURED)
def scan(
    file: Annotated[Path, typer.Argument(help="A text: a file, or a folder of its parts.")],
    others: Annotated[
        list[Path] | None,
        typer.Option(
            metavar="FOLDER",
            help="Texts of the same kind, each by one author, in place of a shelf. Repeatable.",
        ),
    ] = None,
    window: Annotated[
        int | None,
        typer.Option(help="Words in a window; a stretch has four or more. Chosen if not given."),
    ] = None,
    candidates: Annotated[
        Path | None,
        typer.Option(metavar="FOLDER", help="Known authors' books: whom is each stretch like?"),
    ] = None,
    as_json: AsJson = False,
    out: Out = None,
    shelf: Shelf = None,
    metadata: Metadata = None,
    **options: Any,
) -> None:
    """With no theory given, look along a text for a change of hand, and list its seams."""
    import runner
    from runner.report.direct.scan.wording import OUT_FILES

    check_out(out, OUT_FILES, [file, candidates, metadata, *(others or ())])
    options |= {"candidates": candidates, "shelf": shelf, "metadata": metadata}
    hand_over(runner.scan(file, others=others, window=window, **options), as_json, out)
