"""What `scan` prints, and the files that it writes."""

from runner.direct.scan.result import CAUTION, Change, FoundSeam, NamedStretch, Resemblance, Scan
from runner.out_folder import figure_files
from tasks.phrases import listed

OUT_FILES = (
    *("report.html", "result.json", "stretches.csv", "seams.csv", "jumps.csv"),
    *("curve.csv", "rolling.csv", *figure_files("scan")),
)
SEAMS_MEAN = "Every text has such places, so they are no verdict."


def verdict(result: Scan) -> list[str]:
    """The answer in everyday words, its reason, and what follows from it."""
    if result.changed:
        where = listed([stretch.name for stretch in result.stretches], 3)
        return [
            f"Another hand may have written part of {result.name}: {where}.",
            result.reason,
            "A second narrator, an inset tale, or a long quotation or preface can do this too. "
            "Read the text at the edges.",
        ]
    if result.changed is None:
        seam = f", and the wording changes most at {result.seams[0].name}" if result.seams else ""
        return [
            f"There is no verdict on {result.name}.",
            result.reason,
            f"What differs most from the rest is {result.strongest.name}{seam}. Every text has "
            "such places, and a change of subject or genre makes one too.",
        ]
    return [
        f"No change of hand was found in {result.name}.",
        result.reason,
        "This does not show that it has one author. The scan can miss a stretch of a few windows, "
        "and hands that take short turns or revise each other.",
    ]


def paragraphs(result: Scan) -> list[list[str]]:
    stretches = [f"{n}. {_described(one, result)}" for n, one in enumerate(result.leading, 1)]
    if result.rest_resembles:
        whole = "The rest" if result.stretches else "The whole text"
        stretches.append(f"{whole}: {resemblance(result.rest_resembles)}.")
    seams = [
        f"{n}. {seam.name}: {seam.at:.0%} into the text, jump {seam.jump:.2f}."
        for n, seam in enumerate(result.seams, 1)
    ]
    return [
        verdict(result),
        ["The stretches that differ most from the rest:", *stretches],
        [f"The seams, where the wording changes most. {SEAMS_MEAN}", *seams] * bool(seams),
        [result.counted, *result.notes, CAUTION],
    ]


def resemblance(found: Resemblance) -> str:
    nearest = ", ".join(f"{name} {far:.2f}" for name, far in list(found.ranking.items())[:3])
    answer = f"most like {found.author}" if found.author else found.answer
    return f"{answer} (nearest: {nearest})" if nearest else found.reason.rstrip(".")


def doubt(change: Change) -> str:
    """How exact an edge is."""
    if change.earliest == change.latest:
        return f"The edge probably lies in {change.earliest}."
    span = f"from {change.earliest} to {change.latest}"
    return f"The edge probably lies within the {change.words:,} words {span}."


def seam_doubt(seam: FoundSeam) -> str:
    if seam.earliest == seam.latest:
        return "The jump is clearly smaller on both sides."
    return f"The jump is nearly as great from {seam.earliest} to {seam.latest}."


def _described(stretch: NamedStretch, result: Scan) -> str:
    also = f"{stretch.reference}, " * (stretch.name != stretch.reference)
    passes = ", flagged" if stretch.flagged else ", not flagged" * (result.changed is not None)
    said = (
        f"{stretch.name} ({also}{stretch.start:.0%} to {stretch.end:.0%} of the text), score "
        f"{stretch.score:.2f}{passes}."
    )
    return f"{said} Candidates: {resemblance(stretch.resembles)}." if stretch.resembles else said
