"""`runner compare` and `runner test`."""

from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, Any

import typer

from runner.cli.options import CLASSIFIER, READING, TEST, WORDS, AsJson, Out, Shelf, taking
from runner.cli.output import hand_over


@taking(READING, WORDS, CLASSIFIER, TEST)
def compare(
    a: Annotated[Path, typer.Argument(help="A text: a file, or a folder of files.")],
    b: Annotated[Path, typer.Argument(help="The other text.")],
    as_json: AsJson = False,
    out: Out = None,
    shelf: Shelf = None,
    **options: Any,
) -> None:
    """Test two texts for a difference in style, and read their authorship."""
    import runner

    check_out(out, [a, b])
    hand_over(runner.compare(a, b, shelf=shelf, **options), as_json, out)


# Like `sequential_test`, whose numbers it gives.
_LITERAL = TEST | {"sampler": TEST["sampler"].replace(default="independent")}


@taking({"encoding": READING["encoding"]}, _LITERAL)
def test(
    file: Annotated[Path, typer.Argument(help="A table with the columns predicted and reference.")],
    as_json: AsJson = False,
    out: Out = None,
    **options: Any,
) -> None:
    """Test any classifier's labels, a row for each unit in reading order."""
    from runner.direct.labelling import check_labelling

    check_out(out, [file])
    hand_over(check_labelling(file, **options), as_json, out)


def check_out(out: Path | None, inputs: list[Path], names: Sequence[str] | None = None) -> None:
    if out is not None:
        from runner.out_folder import OutFolder
        from runner.report.direct.wording import OUT_FILES

        OutFolder(out).check(names or OUT_FILES, inputs)
