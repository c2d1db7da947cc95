"""`runner compare` and `runner test`."""

from pathlib import Path
from typing import Annotated, Any

import typer

from runner.cli.options import (
    CLASSIFIER,
    READ_AS,
    TEST,
    WORDS,
    AsJson,
    Others,
    Out,
    Sample,
    Shelf,
    taking,
)
from runner.cli.output import check_out, hand_over


@taking(READ_AS, WORDS, CLASSIFIER, TEST)
def compare(
    a: Annotated[Path, typer.Argument(help="A text: a file, or a folder of files.")],
    b: Annotated[
        Path | None, typer.Argument(help="The other text, unless A has two ranges or speakers.")
    ] = None,
    range: Annotated[
        list[str] | None,
        typer.Option(help="Only this part, such as 'Isa 1-39'. Give one for each side."),
    ] = None,
    sample: Sample = None,
    as_json: AsJson = False,
    out: Out = None,
    shelf: Shelf = None,
    others: Others = None,
    **options: Any,
) -> None:
    """Test two texts for a difference in style, and read their authorship."""
    import runner
    from runner.report.direct.wording import OUT_FILES

    check_out(out, OUT_FILES, [a, b, *(others or ())])
    result = runner.compare(a, b, range=range, shelf=shelf, others=others, sample=sample, **options)
    hand_over(result, as_json, out)


# Like `sequential_test`, whose numbers it gives.
_LITERAL = TEST | {"sampler": TEST["sampler"].replace(default="independent")}


@taking({"encoding": READ_AS["encoding"]}, _LITERAL)
def test(
    file: Annotated[Path, typer.Argument(help="A table with the columns predicted and reference.")],
    as_json: AsJson = False,
    out: Out = None,
    **options: Any,
) -> None:
    """Test any classifier's labels, a row for each unit in reading order."""
    from runner.direct.labelling import check_labelling
    from runner.report.direct.wording import OUT_FILES

    check_out(out, OUT_FILES, [file])
    hand_over(check_labelling(file, **options), as_json, out)
