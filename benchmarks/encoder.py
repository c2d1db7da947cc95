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
    seconds, mccs = {}, {}
    for kind in ("float32", "bfloat16"):
        encoder = Encoder(EncoderOptions(LARGER_MODEL, pooling="mean", precision=kind))
        done = [timed(partial(encoder.embed, unit_texts(words, 50))) for words in texts]
        seconds[kind] = sum(taken for taken, _ in done)
        pairs = itertools.combinations([vectors for _, vectors in done], 2)
        mccs[kind] = np.array([[mean_mcc(method, *pair) for method in NEURAL] for pair in pairs])
    words = sum(map(len, texts))
    name = f"embedding {words:,} words with {LARGER_MODEL} in bfloat16, against float32"
    yield Row(name, ours=seconds["bfloat16"], baseline=seconds["float32"], target=2)
    for method, moved in zip(NEURAL, np.abs(mccs["bfloat16"] - mccs["float32"]).T, strict=True):
        yield (
            f"{method}: over {len(moved)} pairs, bfloat16 moves a cell's MCC by {moved.mean():.2f} "
            f"on average, and by {moved.max():.2f} at most."
        )


def mean_mcc(method: str, first: Matrix, second: Matrix) -> float:
    matrix = np.concatenate([first, second])
    reference = np.arange(len(matrix)) >= len(first)
    found = []
    for seed in range(20):
        drawn = METHODS[method].classify(matrix, reference, Options(), np.random.default_rng(seed))
        found.append(100 * abs(matthews_corrcoef(reference[drawn.units], drawn.labels)))
    return float(np.mean(found))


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
