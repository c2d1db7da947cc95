"""What --dry-run prints: the size of a plan, and its time on a machine like this one."""

import math
import time
from dataclasses import dataclass, field

from runner.execution.executor import on_one_thread
from runner.execution.scoring import PairWords, Scoring, score_jobs
from runner.io.layers import check_spacy
from runner.progress import duration
from runner.study.config import Config, Grid, Pair
from runner.study.cost import CostModel
from runner.study.missing import missing_by_remedy
from runner.study.plan import Job, PairLayouts, plan_cells
from runner.study.supplies import missing_texts, open_book, stream_cleanings
from tasks.text.synthetic import synthetic_text

_USUAL_WORDS = 130_000
"""Stands for a text that is not at hand: about the mean length of the paper's books."""

# Seconds on the machine that the cost model was fitted on.
_PROBE_SECONDS = 0.24
_START_SECONDS = 15
_REPORT_SECONDS_PER_PAIR = 1.0
_RECORD_SECONDS_PER_ROW = 1e-3
_SPACY_SECONDS_PER_WORD = 1.5e-4
_AUTHORSHIP_SECONDS_PER_WORD = 4e-6


@dataclass(frozen=True)
class Estimate:
    """The size of a study. `print` gives what --dry-run prints."""

    pairs: int
    cells: int
    core_hours: float
    """On this machine, from an empty run folder, and without embedding."""
    missing: dict[str, list[str]]
    """Each remedy, with the texts and models that it supplies."""
    _summary: str = field(repr=False)

    def __str__(self) -> str:
        return self._summary


def estimate(config: Config) -> Estimate:
    cells = plan_cells(config)
    missing = missing_texts(config)
    cleaning = stream_cleanings(config).get("ngram")
    if cleaning is None:
        config.cleaning()  # A launch refuses an absent mask even where no method uses it.
    remedies = missing_by_remedy(config, missing, cleaning)
    words = dict.fromkeys(config.books, _USUAL_WORDS)
    uses_spacy = cleaning is not None and cleaning.needs_spacy
    for book in (book for book in config.books if book not in missing):
        document = open_book(config, book)
        words[book] = len(document.text.split())
        if cleaning and document.needs_tagging(cleaning):
            check_spacy(config.layer, cleaning, document.name, document.layers)
            uses_spacy = True
    layouts = PairLayouts(config, lambda book, _stream: words[book])
    batches = tuple(range(config.batches))
    too_short, jobs = layouts.split([Job(cell, tuple(config.nulls), batches) for cell in cells])
    items = CostModel(layouts).items(jobs)

    seconds = _START_SECONDS + sum(item.seconds for item in items)
    seconds += _REPORT_SECONDS_PER_PAIR * len(config.pairs)
    seconds += _RECORD_SECONDS_PER_ROW * len(cells) * len(config.nulls)
    if uses_spacy:
        seconds += _SPACY_SECONDS_PER_WORD * sum(words.values())
    if not config.synthetic:
        read = sum(words[book] for pair in config.pairs for book in pair.books)
        seconds += _AUTHORSHIP_SECONDS_PER_WORD * read
    seconds *= probe_seconds() / _PROBE_SECONDS
    hours = seconds / 3600
    decimals = max(0, 1 - math.floor(math.log10(hours)))

    lines = [
        f"{config.name}: {len(config.pairs):,} pairs of {len(words):,} texts, {len(cells):,} "
        f"cells, {len(cells) * config.batches:,} batches; nulls: {', '.join(config.nulls)}.",
        f"About {len(items):,} tasks; about {len(too_short):,} cells will be too short.",
    ]
    if remedies:
        counted = f" (each text is counted as {_USUAL_WORDS:,} words)" if missing else ""
        lines += ["", f"Missing{counted}:"]
        lines += [f"- {remedy}: {', '.join(names)}." for remedy, names in remedies.items()]
    lines += [
        "",
        f"Estimate: {hours:.{decimals}f} core-hours, or {duration(seconds)} on one core of this "
        "machine, from an empty run folder.",
    ]
    if config.grid.embeds:
        embedded = sum(words.values()) * len(config.grid.unit_lengths)
        lines.append(
            f"Not in the estimate: embedding {embedded:,} words with {config.neural.model}."
        )
    return Estimate(len(config.pairs), len(cells), hours, remedies, "\n".join(lines))


def probe_seconds() -> float:
    """This machine's time for a fixed sample of real work."""
    words = 50_000
    config = Config(
        name="probe",
        pairs=[Pair(name="probe", text_1=["Ash"], text_2=["Birch"])],
        grid=Grid(word_ngrams=[1], char_ngrams=[3], unit_lengths=[50, 250]),
    )
    layouts = PairLayouts(config, lambda _book, _stream: words)
    jobs = [Job(cell, tuple(config.nulls), tuple(range(4))) for cell in plan_cells(config)]
    comminglings = {job.cell.unit_length: layouts.commingling(job.cell) for job in jobs}
    texts = PairWords(*((synthetic_text(name, words),) for name in config.books))

    def timed() -> float:
        start = time.process_time()
        on_one_thread(score_jobs, texts, jobs, comminglings, Scoring.of(config))
        return time.process_time() - start

    # The first round also loads or compiles the kernels.
    return min(timed() for _ in range(3))
