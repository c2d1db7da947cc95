"""The encoder beside a plain loop over padded batches, with the same model, on one CPU core."""

import itertools
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import numpy as np
from sklearn.metrics import matthews_corrcoef

from benchmarks.rows import Row
from runner.study.corpus import read_text
from tasks.arrays import Matrix
from tasks.classify import METHODS, Options
from tasks.features.units import unit_texts
from tasks.neural.encoder import Encoder, EncoderOptions
from tasks.neural.hardware import one_torch_thread
from tasks.text.cleaning import Cleaning, clean

MODEL = "sentence-transformers/all-MiniLM-L6-v2"
LARGER_MODEL = "FacebookAI/roberta-base"
NEURAL = ("neural-kmeans", "neural-cosine")
BATCH_SIZE = 32
# Unit length -> units. All fit the window, so that both sides embed the same tokens.
UNITS = {10: 320, 250: 32}


def measure(corpus: Path) -> list[Row]:
    words = clean(read_text(corpus, "Austen_Emma"), Cleaning())
    encoder = Encoder(EncoderOptions(MODEL, pooling="mean", batch_size=BATCH_SIZE), "cpu")
    return [
        embedding(encoder, unit_texts(words, length)[:count], length)
        for length, count in UNITS.items()
    ]


def precision(corpus: Path) -> Iterator[Row | str]:
    """Time and MCCs in bfloat16 beside float32, for all pairs of some books, with equal seeds."""
    books = sorted(file.stem for file in corpus.glob("*.txt"))[::2]
    texts = [clean(read_text(corpus, book), Cleaning())[2000:10_000] for book in books]
    seconds, vectors = {}, {}
    for kind in ("float32", "bfloat16"):
        encoder = Encoder(EncoderOptions(LARGER_MODEL, pooling="mean", precision=kind))
        done = [timed(partial(encoder.embed, unit_texts(words, 50))) for words in texts]
        seconds[kind] = sum(taken for taken, _ in done)
        vectors[kind] = [matrix for _, matrix in done]
    words = sum(map(len, texts))
    name = f"embedding {words:,} words with {LARGER_MODEL} in bfloat16, against float32"
    yield Row(name, ours=seconds["bfloat16"], baseline=seconds["float32"], target=2)
    changes = {"bfloat16": ("bfloat16", 0), "another seed": ("float32", 1)}
    for method, (change, (kind, seed)) in itertools.product(NEURAL, changes.items()):
        moved = np.abs(mccs(method, vectors[kind], seed) - mccs(method, vectors["float32"], 0))
        yield (
            f"{method}: {change} moves a cell's MCC by {moved.mean():.2f} on average, by "
            f"{moved.max():.2f} at most, and by 1 or more in {sum(moved >= 1)} of {len(moved)}."
        )


def mccs(method: str, books: list[Matrix], seed: int) -> Matrix:
    """For each pair of books, the mean of 20 batches."""
    found = []
    for (first, second), batch in itertools.product(itertools.combinations(books, 2), range(20)):
        matrix, rng = np.concatenate([first, second]), np.random.default_rng(20 * seed + batch)
        reference = np.arange(len(matrix)) >= len(first)
        drawn = METHODS[method].classify(matrix, reference, Options(), rng)
        found.append(100 * abs(matthews_corrcoef(reference[drawn.units], drawn.labels)))
    return np.reshape(found, (-1, 20)).mean(axis=1)


def embedding(encoder: Encoder, units: list[str], unit_length: int) -> Row:
    ours, theirs = partial(encoder.embed, units), partial(padded_batches, encoder, units)
    first_call, vectors = timed(ours)
    difference = np.abs(vectors - theirs()).max()
    times = np.median([(timed(ours)[0], timed(theirs)[0]) for _ in range(3)], axis=0)
    return Row(
        f"embedding {len(units)} units of {unit_length} words, against a padded-batch loop",
        ours=float(times[0]),
        baseline=float(times[1]),
        target=1,
        first_call=first_call,
        note=f"{MODEL}, already loaded; the vectors differ by at most {difference:.0e}",
    )


def padded_batches(encoder: Encoder, units: list[str]) -> Matrix:
    import torch

    vectors = []
    with torch.inference_mode(), one_torch_thread():
        for start in range(0, len(units), BATCH_SIZE):
            texts = units[start : start + BATCH_SIZE]
            batch = encoder.tokenizer(texts, padding=True, truncation=True, return_tensors="pt")
            mask = batch["attention_mask"][..., None]
            vectors.append((encoder.model(**batch).last_hidden_state * mask).sum(1) / mask.sum(1))
    return torch.cat(vectors).numpy()


def timed(work: Callable[[], Matrix]) -> tuple[float, Matrix]:
    start = time.process_time()
    vectors = work()
    return time.process_time() - start, vectors
