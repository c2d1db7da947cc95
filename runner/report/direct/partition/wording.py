"""A theory's verdict and evidence in plain sentences, the same on the terminal and on the page."""

from runner.direct.partition.result import Label, MarkingWord, Partition
from runner.direct.partition.seams import SeamTest
from runner.direct.quoting import counted_noun
from runner.direct.settings import Settings
from runner.io.counting import are_codes
from runner.out_folder import figure_files
from runner.report.direct import wording
from tasks import defaults
from tasks.phrases import counted, listed
from tasks.significance.seams import FEWEST_PLACES, SHORTEST_PIECE

OUT_FILES = (
    *wording.OUT_FILES,
    *("blocks.csv", "passages.csv", "markers.csv", "examples.csv", "jumps.csv"),
    *figure_files("jumps"),
)

_WORDS_LISTED = 10
_PASSAGES_LISTED = 5
_SEQUENTIAL_OPTIONS = ("method", "cull", "unit_length", "null", "sampler")


def paragraphs(result: Partition) -> list[list[str]]:
    """All that the command prints."""
    return [
        verdict_sentences(result),
        method_sentences(result),
        [*held_out_sentences(result), *_worst_lines(result)],
        [*_word_lines(result), *word_cautions(result)],
        sequential_sentences(result),
        authorship_sentences(result),
    ]


def verdict_sentences(result: Partition) -> list[str]:
    """The answer in everyday words, what it rests on, and the notes."""
    sentences = _seam_sentences(result.seam) if result.seam else _recurrence_sentences(result)
    return [*sentences, *(note for note in result.notes if note not in result.sequential_notes)]


def _seam_sentences(seam: SeamTest) -> list[str]:
    if not seam.can_be_significant:
        return _obstacle_sentences(seam)
    where = listed([one.name for one in seam.stated], 3)
    numbers = f"seam test, {wording.p_clause(seam.p)}"
    if not seam.significant:
        return [
            f"No unusual change of style was found at {where}.",
            f"{_standing(seam)}, which is not significant ({numbers}).",
            "That is no proof of a single hand: the test can miss a short block, or two hands that "
            "write alike.",
        ]
    return [
        f"The style probably changes at {where}.",
        f"{_standing(seam)}, which is significant ({numbers}).",
        *["One strong seam can carry the others: see each one's jump."] * (len(seam.stated) > 1),
        "That is no proof of another author: a new narrator, genre or subject makes a seam too. "
        "And it holds only if you chose the place before you saw any count of words.",
    ]


def _standing(seam: SeamTest) -> str:
    among = f"{seam.kind}s" if seam.marked else f"{seam.kind}s, spread along the text"
    if len(seam.stated) == 1:
        return (
            f"Among {seam.places:,} boundaries between {among}, the change of wording there "
            f"ranks number {seam.rank:,}"
        )
    return (
        f"Among {seam.places:,} ways to lay blocks like yours on the boundaries between {among}, "
        f"yours ranks number {seam.rank:,} in the change of wording at its seams"
    )


def _obstacle_sentences(seam: SeamTest) -> list[str]:
    """Where no result could have been significant: why, and what would help."""
    if not seam.stated:
        return [
            "This theory cannot be tested: one of its blocks is too short.",
            f"The seam test needs {SHORTEST_PIECE} counted words in every block, and finds little "
            "in fewer than some hundreds. Join short blocks to their neighbours.",
        ]
    pieces, needed = len(seam.boundaries) + 1, FEWEST_PLACES + len(seam.stated)
    remedy = f"It takes {needed} {seam.kind}s of {SHORTEST_PIECE} words or more: give more text."
    if pieces >= needed:
        remedy = "Give a label to the text that is left out at a seam, or give more text."
    elif not seam.marked:
        remedy += " Or divide the text more finely, into its paragraphs or verses."
    return [
        f"This theory cannot be tested: the text has too few {seam.kind}s to compare it with.",
        f"It has {pieces:,}, so the best possible p is {wording.format_p(1 / seam.places)}, and a "
        f"significant one is at most {defaults.ALPHA}. That is no evidence against the theory.",
        remedy,
        "With texts of the same kind that each have one author, `runner scan --others` can judge "
        "a text of any number of parts.",
    ]


def _recurrence_sentences(result: Partition) -> list[str]:
    names = list(result.recurring)
    subject = f"recurring difference {'among' if len(names) > 2 else 'between'} {listed(names)}"
    numbers = f"recurrence test, {wording.p_clause(result.verdict.p)}"
    if result.verdict.significant:
        sentences = [
            "The text's style probably follows your theory.",
            f"There is a significant {subject} ({numbers}).",
            "Separate blocks of one label resemble each other more than blocks of different "
            "labels do, and invented theories of the same shape seldom do as well.",
            "That is no proof of different authors: a second narrator, a genre or a subject that "
            "returns gives a recurring difference too.",
        ]
        if len(names) > 2:
            sentences.append(
                "Nor need every label differ from every other: give --label twice to test a pair."
            )
        return sentences
    if 1 / (1 + result.surrogates) > defaults.ALPHA:
        return [
            f"This theory cannot be tested with only {result.surrogates:,} surrogates.",
            "No theory could be significant. Ask for more with --surrogates.",
        ]
    return [
        "No clear sign was found that the text's style follows your theory.",
        f"The test found no significant {subject} ({numbers}).",
        "Invented theories of the same shape do as well too often to rule out chance.",
        "That is no proof of a single source: the test can miss a real difference, above all in "
        "few or short blocks.",
    ]


def noun(result: Partition) -> str:
    return "lemma" if result.settings.lemmas else counted_noun(result.settings.layer)


def method_sentences(result: Partition) -> list[str]:
    sentences = [
        f"{label.name}: {counted(label.words, noun(result))} in {counted(label.blocks, 'block')}."
        for label in result.evidence.labels
    ]
    sentences.append(result.counted)
    if result.seam:
        sentences.append("The seam test decides: there are too few blocks for the recurrence test.")
    if result.seam and result.seam.greatest:
        names = listed([one.name for one in result.seam.greatest[:3]])
        sentences.append(f"The wording changes most at {names}.")
    return sentences


def held_out_sentences(result: Partition) -> list[str]:
    evidence, sentences = result.evidence, []
    if judged := evidence.judged:
        right = sum(block.resembles == block.label for block in judged)
        sentences.append(
            "Held out with their neighbouring text, blocks resemble their own label in "
            f"{right:,} of {counted(len(judged), 'case')} ({right / len(judged):.0%}). "
            f"Chance gives about 1 in {len(evidence.labels)}, but varies widely: this is no test."
        )
    if lone := [label.name for label in evidence.labels if label.blocks == 1]:
        sentences.append(
            f"{listed(lone)} {'has only one block' if len(lone) == 1 else 'have one block each'}. "
            "A passage there can only be set against the rest of its block, which shares its "
            "theme, so a good fit is no evidence for the theory."
        )
    return sentences


def word_cautions(result: Partition) -> list[str]:
    if result.verdict.significant or not any(label.marks for label in result.evidence.labels):
        return []
    return ["Any division of a text has such words, so they are no evidence for the theory."]


def sequential_sentences(result: Partition) -> list[str]:
    """What the test that does not decide found."""
    first, second = (side.name for side in result.sides)
    if not result.significant:
        finding = "The two do not agree significantly"
        if result.p < defaults.ALPHA:
            finding = f"With {result.surrogates:,} surrogates, their agreement is borderline"
        meaning = "A real source need not be the main split, least of all a small one."
        if not result.can_be_significant:
            meaning = "With this theory's shape and this many surrogates, they never could."
    else:
        finding = "The two agree significantly"
        meaning = "A block can stand out from the rest by its theme alone."
    return [
        "The sequential test does not decide here. It asks whether the text's main split, found "
        f"without the labels, agrees with the split into {first} and {second}.",
        f"{finding} (MCC {result.mcc:.1f} on a scale of 50 to 100, {wording.p_clause(result.p)}).",
        *([meaning] if result.significant != result.verdict.significant else []),
        *result.sequential_notes,
        *_idle_options(result),
    ]


def authorship_sentences(result: Partition) -> list[str]:
    first, second = (side.name for side in result.sides)
    lead = f"Authorship is a separate measurement, of {first} against {second}."
    return [lead, *result.authorship.sentences()]


def mark_name(mark: MarkingWord, result: Partition) -> str:
    """A lemma may be a number and a tag a code, so they come with a word that has them."""
    words = [one.word for label in result.evidence.labels for one in label.marks]
    forms = [example.form for example in mark.examples if example.form]
    is_code = are_codes(result.settings.layer, words)
    return f"{mark.word} ({forms[0]})" if is_code and forms else mark.word


def _idle_options(result: Partition) -> list[str]:
    usual = Settings(keep=result.settings.keep)
    own = ("surrogates", "seed") if result.seam else ("tokens", "n", "features")
    flags = [
        f"--{name.replace('_', '-')}"
        for name in (*_SEQUENTIAL_OPTIONS, *own)
        if getattr(result.settings, name) != getattr(usual, name)
    ]
    return [f"Only this test depends on {listed(flags)}: the verdict does not."] if flags else []


def _worst_lines(result: Partition) -> list[str]:
    worst = [result.evidence.stretches[at] for at in result.evidence.worst]
    lines = [
        f"  {one.reference}: labelled {one.label}, resembles {one.resembles}"
        for one in worst[:_PASSAGES_LISTED]
    ]
    lead = f"The passages that fit their label worst ({len(lines)} of {len(worst):,} that misfit):"
    return [lead, *lines] if lines else []


def _word_lines(result: Partition) -> list[str]:
    def listing(label: Label) -> str:
        marks = label.marks[:_WORDS_LISTED]
        names = ", ".join(mark_name(mark, result) for mark in marks)
        return f"Words that mark {label.name} ({len(marks)} of {len(label.marks)}): {names}."

    return [listing(label) for label in result.evidence.labels if label.marks]
