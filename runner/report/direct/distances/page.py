"""The page and figures of `distances`, and its files for other programs."""

from pathlib import Path

from runner.direct.distances.result import Distances
from runner.files import write_text
from runner.report.direct.distances import wording
from runner.report.figures import maps, trees
from runner.report.figures.layout import save_figure
from runner.report.page import render_page
from tasks.authorship.many.tree import RESAMPLES


def render(result: Distances, folder: Path) -> str:
    names = [result.names[place] for place in result.measured]
    drawn = {
        "dendrogram": trees.dendrogram_figure(result, result.tree),
        "map": maps.map_figure(result),
        "pca": maps.pca_figure(result),
        "matrix": trees.matrix_figure(result),
    }
    write_text(folder / "tree.nwk", result.tree.newick(names))
    if result.consensus:
        drawn["consensus"] = trees.dendrogram_figure(result, result.consensus)
        write_text(folder / "consensus.nwk", result.consensus.newick(names))
    _write_for_stylo(result, folder)
    return render_page(
        "distances.html",
        result=result,
        wording=wording,
        figures={name: save_figure(f, folder / "figures", name) for name, f in drawn.items()},
        spots=list(zip(names, maps.spots(result).round(2).tolist(), strict=True)),
        folded=len(names) > trees.MOST_LEAVES,
        resamples=RESAMPLES,
    )


def _write_for_stylo(result: Distances, folder: Path) -> None:
    """As R's write.table does: a row a word, in percent, and no heading over the rows' names."""
    words, percents = result.frequencies.words, 100 * result.frequencies.rates.T
    numbers = " %.6g" * len(result.names)
    lines = [" ".join(map(_quoted, result.names))]
    lines += [
        _quoted(w) + numbers % tuple(r.tolist()) for w, r in zip(words, percents, strict=True)
    ]
    write_text(folder / "table_with_frequencies.txt", "\n".join(lines) + "\n")
    write_text(folder / "wordlist.txt", "\n".join(words) + "\n")


def _quoted(text: str) -> str:
    return '"' + " ".join(text.replace("\\", "/").split()).replace('"', '\\"') + '"'
