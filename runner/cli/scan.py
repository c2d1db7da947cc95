"""`runner scan`."""

from pathlib import Path
from typing import Annotated, Any

import typer

from runner.cli.options import PROFILED_WORDS, READING, AsJson, Metadata, Out, Shelf, taking
from runner.cli.output import check_out, show, show_page


@taking(READING, PROFILED_WORDS)
def scan(
    file: Annotated[Path, typer.Argument(help="A text: a file, or a folder of its parts.")],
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
    """With no theory given, look along a text for a change of hand."""
    from runner.direct.scan.entry import scan as scan_text
    from runner.report.direct.scan import wording

    check_out(out, wording.OUT_FILES, [file, candidates, metadata])
    result = scan_text(file, candidates=candidates, shelf=shelf, metadata=metadata, **options)
    show(result, wording.paragraphs, as_json)
    if out is not None:
        from runner.report.direct.scan.page import write_scan

        show_page(write_scan(result, out))
