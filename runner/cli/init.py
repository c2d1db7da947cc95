"""`runner init`: a first config for a folder of texts."""

import json
from pathlib import Path
from typing import Annotated, Any

import typer

from runner.cli import console
from runner.cli.options import READ_AS, AsJson, Metadata, taking
from runner.files import shell_word
from tasks import defaults


@taking(READ_AS)
def init(
    folder: Annotated[
        Path,
        typer.Argument(
            metavar="DIR", help="Files named Author_Title, or a folder for each author."
        ),
    ],
    seed: Annotated[
        int, typer.Option(min=0, max=2**63 - 1, help="Decides which known pairs are drawn.")
    ] = defaults.SEED,
    metadata: Metadata = None,
    as_json: AsJson = False,
    **read_as: Any,
) -> None:
    """Write DIR/study.yaml, a commented config for a study of your own texts."""
    from runner.direct.door import heard_warnings
    from runner.io.read_as import ReadAs
    from runner.study.starter import write_study

    with heard_warnings() as notes:
        path, counts = write_study(folder, ReadAs(**read_as), seed=seed, metadata=metadata)
    if as_json:
        typer.echo(json.dumps({"config": str(path), **counts, "notes": notes}))
        return
    shown = typer.format_filename(path)
    known = f"{counts['same']} same-author and {counts['different']} different-author pairs"
    disputed = f", and {counts['unknown']} of unknown authorship" if counts["unknown"] else ""
    console.out.print(f"Wrote {shown}: {known}{disputed}.")
    console.out.print(f"Run it with: runner launch --grid {shell_word(shown)}")
