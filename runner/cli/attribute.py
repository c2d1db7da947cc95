"""`runner attribute`."""

from pathlib import Path
from typing import Annotated, Any

import typer

from runner.cli.options import (
    MEASURED,
    AsJson,
    Measure,
    Metadata,
    Others,
    Out,
    Shelf,
    taking,
)
from runner.cli.output import check_out, hand_over


@taking(MEASURED)
def attribute(
    files: Annotated[
        list[Path],
        typer.Argument(metavar="FILE...", help="Questioned texts. A folder is read as one text."),
    ],
    candidates: Annotated[
        list[Path],
        typer.Option(
            metavar="FOLDER", help="Books named Author_Title, or in authors' folders. Repeatable."
        ),
    ],
    others: Others = None,
    measure: Measure = None,
    metadata: Metadata = None,
    shelf: Shelf = None,
    as_json: AsJson = False,
    out: Out = None,
    **options: Any,
) -> None:
    """Rank candidate authors for a text, or say that it is none of them."""
    import runner
    from runner.report.direct.attribution.wording import OUT_FILES

    check_out(out, OUT_FILES, [*files, *candidates, *(others or ()), metadata])
    options |= {"others": others, "measure": measure, "metadata": metadata, "shelf": shelf}
    hand_over(runner.attribute(files, candidates=candidates, **options), as_json, out)
