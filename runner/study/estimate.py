"""What --dry-run prints: the size of a plan, and its time on a machine like this one."""

import itertools
import math
import time
from dataclasses import dataclass, field

from runner.execution.executor import on_one_thread
from runner.execution.local_ray import usable_cpus
from runner.execution.scoring import PairWords, Scoring, score_jobs
from runner.io.layers import check_spacy
from runner.progress import duration
from runner.study.config import Config, Grid, Pair
from runner.study.config_neural import Neural
from runner.study.cost import CostModel
from runner.study.measuring import embedded_length
from runner.study.missing import missing_by_remedy
from runner.study.plan import Job, PairLayouts, plan_cells
from runner.study.supplies import missing_texts, open_book, stream_cleanings
from runner.study.wall_time import Workload
from tasks.errors import InputError
from tasks.neural.encoder_options import missing_libraries
from tasks.neural.hardware import gpu_count, quickest_precision
from tasks.neural.speed import (
    GPU_OPERATIONS_PER_SECOND,
    core_operations_per_second,
    operations_per_unit,
)
from tasks.text.synthetic import synthetic_text

_USUAL_WORDS = 130_000
"""Stands for a text that is not at hand: about the mean length of the paper's books."""

# Seconds on the machine that the cost model was fitted on.
_PROBE_SECONDS = 0.24
_START_SECONDS = 15
_REPORT_SECONDS_PER_PAIR = 0.25
_CLOSE_LOOK_SECONDS_PER_PAIR = 0.25
_STYLE_SECONDS_PER_PAIR = 0.4
_RECORD_SECONDS_PER_ROW = 3e-4
_SPACY_SECONDS_PER_WORD = 1.5e-4
_READING_SECONDS_PER_WORD = 5e-6
_MODEL_LOAD_SECONDS = 20


@dataclass(frozen=True)
class Estimate:
    """The size of a study. `print` gives what --dry-run prints."""

    pairs: int
    cells: int
    core_hours: float
    """On this machine, from an empty run folder, and without embedding."""
    wall_hours: float
    """On the clock, with embedding, for the cores and GPUs that were given."""
    limited_by: str
    missing: dict[str, list[str]]
    """Each remedy, with the texts and models that it supplies."""
    _summary: str = field(repr=False)

    def __str__(self) -> str:
        return self._summary


def estimate(config: Config, cpus: int | None = None, gpus: int | None = None) -> Estimate:
    """Without `cpus` and `gpus`, for those of this machine."""
    if gpus is not None and gpus < 0:
        raise InputError(f"--gpus {gpus}: give 0 or more.")
    cells, grid = plan_cells(config), config.grid
    missing = missing_texts(config)
    cleaning = stream_cleanings(config).get("ngram")
    if cleaning is None:
        config.counting().kept_words()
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

    with_cells = len(config.pairs) if cells else 0
    scoring = sum(item.seconds for item in items) + _CLOSE_LOOK_SECONDS_PER_PAIR * with_cells
    scoring += _STYLE_SECONDS_PER_PAIR * len(config.pairs) * config.tests_style
    per_word = _READING_SECONDS_PER_WORD + _SPACY_SECONDS_PER_WORD * uses_spacy
    encoders = list(config.neural.encoders().values()) if grid.embeds else []
    alone = _START_SECONDS + _REPORT_SECONDS_PER_PAIR * with_cells
    lengths = grid.unit_lengths if grid.neural_methods else [embedded_length(grid)]
    operations = sum(
        sum(count // length for count in words.values())
        * operations_per_unit(neural.encoder_options(), length)
        for neural, length in itertools.product(encoders, lengths)
    )
    precision, own_gpus = _embedding_here(config.neural) if encoders else ("", 0)
    scale = probe_seconds() / _PROBE_SECONDS
    work = Workload(
        scoring=scale * scoring,
        preparing=[scale * per_word * count for count in words.values()],
        driver_meanwhile=scale * _RECORD_SECONDS_PER_ROW * len(cells) * len(config.nulls),
        driver_alone=scale * (alone + _MODEL_LOAD_SECONDS * len(encoders)),
        on_cpu=operations and operations / core_operations_per_second(precision),
        on_gpu=operations / GPU_OPERATIONS_PER_SECOND,
    )
    cpus = cpus or usable_cpus()
    gpus = 0 if config.neural.gpus == 0 or not encoders else own_gpus if gpus is None else gpus
    wall, limit = work.wall_time(cpus, gpus)
    seconds = work.without_embedding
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
    if encoders:
        lines.append(
            f"Besides that, embedding {sum(words.values()) * len(lengths):,} words with "
            f"{', '.join(neural.model for neural in encoders)}: {duration(work.on_cpu)} on one "
            f"core in {precision}, or at a guess {duration(work.on_gpu)} on one GPU."
        )
    machines = f"{cpus} core{'s' * (cpus > 1)}" + f" and {gpus} GPU{'s' * (gpus > 1)}" * bool(gpus)
    lines.append(f"Wall time on {machines}: about {duration(wall)}. The limit is {limit}.")
    summary = "\n".join(lines)
    return Estimate(len(config.pairs), len(cells), hours, wall / 3600, limit, remedies, summary)


def _embedding_here(neural: Neural) -> tuple[str, int]:
    """The precision in which this machine's cores would embed, and its number of GPUs."""
    if missing_libraries():
        return "float32", 0
    return neural.precision.replace("auto", quickest_precision()), gpu_count()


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
