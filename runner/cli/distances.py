"""`runner distances`."""

import logging
from pathlib import Path
from typing import Annotated, Any

import typer

from runner.cli.options import (
    MEASURED,
    Address,
    AsJson,
    Measure,
    Metadata,
    Out,
    Sample,
    Shelf,
    taking,
)
from runner.cli.output import check_out, hand_over

log = logging.getLogger(__name__)


@taking(MEASURED)
def distances(
    paths: Annotated[
        list[Path], typer.Argument(metavar="FOLDER...", help="Folders or files. A file is a text.")
    ],
    measure: Measure = None,
    sample: Sample = None,
    consensus: Annotated[
        str | None,
        typer.Option(metavar="100-1000", help="Add a consensus tree over these feature counts."),
    ] = None,
    as_json: AsJson = False,
    out: Out = None,
    shelf: Shelf = None,
    metadata: Metadata = None,
    address: Address = None,
    seed: Annotated[int | None, typer.Option(help="For the tree and the map of --out.")] = None,
    **options: Any,
) -> None:
    """Measure the distance between every two of many texts; with --out, draw trees and maps."""
    import runner
    from runner.report.direct.distances.wording import OUT_FILES

    check_out(out, OUT_FILES, [*paths, metadata])
    for flag, value in (("--seed", seed), ("--consensus", consensus)):
        if value is not None and out is None:
            log.warning("%s has no effect without --out.", flag)
    options |= {"measure": measure, "shelf": shelf, "metadata": metadata, "address": address}
    result = runner.distances(paths, sample=sample, consensus=consensus, seed=seed, **options)
    hand_over(result, as_json, out)
