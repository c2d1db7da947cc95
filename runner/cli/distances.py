"""`runner distances`."""

import json
import logging
from pathlib import Path
from typing import Annotated, Any

import typer

from runner.cli import console
from runner.cli.options import (
    PROFILED_WORDS,
    READING,
    Address,
    AsJson,
    Metadata,
    Out,
    Shelf,
    taking,
)
from runner.cli.output import check_out, show_page

log = logging.getLogger(__name__)


@taking(READING, PROFILED_WORDS)
def distances(
    paths: Annotated[
        list[Path], typer.Argument(metavar="FOLDER...", help="Folders or files. A file is a text.")
    ],
    measure: Annotated[
        str | None,
        typer.Option(
            help="shelf, corpus, delta (Burrows's) or cosine-delta. "
            "Without it, shelf where one fits the texts, and else corpus."
        ),
    ] = None,
    features: Annotated[
        int | None,
        typer.Option(help="How many of the commonest words: 500 for a Delta, 2,000 for corpus."),
    ] = None,
    as_json: AsJson = False,
    out: Out = None,
    shelf: Shelf = None,
    metadata: Metadata = None,
    address: Address = None,
    seed: Annotated[int | None, typer.Option(help="For the tree and the map of --out.")] = None,
    **options: Any,
) -> None:
    """Measure the distance between every two of many texts; with --out, draw a tree and a map."""
    from runner.direct.distances.entry import distances as measure_all
    from runner.report.direct.distances import wording

    check_out(out, wording.OUT_FILES, [*paths, metadata])
    if seed is not None and out is None:
        log.warning("--seed has no effect without --out.")
    options |= {"shelf": shelf, "metadata": metadata, "address": address, "seed": seed}
    result = measure_all(paths, measure=measure, features=features, **options)
    if as_json:
        # On one line: indented, a matrix would take a line for each number.
        typer.echo(json.dumps(result.to_dict(), allow_nan=False))
    else:
        console.out.print("\n".join([*wording.table(result), "", *wording.sentences(result)]))
    if out is not None:
        from runner.report.direct.distances.page import write_distances

        show_page(write_distances(result, out))
