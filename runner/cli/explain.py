"""`runner explain`: a close look at one cell of a run."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from runner.cli.console import out as console


def explain(
    folder: Annotated[Path, Argument(metavar="DIR", help="The run folder.")],
    pair: Annotated[str | None, Option(help="The pair's name, such as S34.")] = None,
    method: Annotated[str | None, Option(help="Such as tfidf-kmeans.")] = None,
    tokens: Annotated[str | None, Option(help="word or char.")] = None,
    n: Annotated[int | None, Option("--n", help="The n of the n-grams.")] = None,
    unit_length: Annotated[int | None, Option(help="Words in a unit.")] = None,
    features: Annotated[int | None, Option(help="The number of features.")] = None,
    null: Annotated[str | None, Option(help="Such as calibrated or paper.")] = None,
    batch: Annotated[
        int | None, Option(help="The batch, counted from 0. By default, that of median MCC.")
    ] = None,
    out: Annotated[
        Path | None, Option(help="The folder to save in. By default, one under DIR/explain.")
    ] = None,
    run_code: Annotated[
        bool, Option("--run-code", help="Import and run the user's own method that DIR names.")
    ] = False,
) -> None:
    """Look closely at one cell: its labels, its null and its important features.

    The flags are columns of cells.csv. Leave out any that the run leaves no choice in.
    """
    from runner.report.figures.close_look import visible
    from runner.report.study.explanation import (
        caveats_of,
        default_folder,
        describe,
        save_explanation,
    )
    from runner.runs.explain import explain as explain_in_folder

    wanted: dict[str, str | int | None] = {
        "pair": pair,
        "method": method,
        "tokens": tokens,
        "n": n,
        "unit_length": unit_length,
        "features": features,
        "null": null,
    }
    examined = explain_in_folder(folder, wanted, batch, run_code=run_code)
    explanation, caveats = describe(examined), caveats_of(examined)
    page = save_explanation(explanation, caveats, out or default_folder(folder, explanation))
    look = explanation.look
    console.print("\n".join([look.title, *explanation.sentences, *caveats]))
    for side, name in enumerate(look.side_names):
        if marks := look.features_of(side):
            console.print(f"\n{look.cluster_phrase} {name} (lead over the other, mean ± sd):")
        for feature in marks:
            console.print(f"  {feature.mean:8.4f} ± {feature.sd:.4f}  {visible(feature.name)}")
    if not look.features:
        console.print(f"\n{explanation.why_no_features}")
    console.print(f"\nSaved {page}, with the figure, features.csv and units.csv beside it.")
