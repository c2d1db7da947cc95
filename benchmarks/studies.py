"""How often a study's verdicts are right, and what its measures cost.

python -m benchmarks.studies PART FOLDER... --out DIR. Each part's docstring names its folders.
Run folders stay in DIR, so a second call resumes.
"""

import argparse
import functools
import itertools
import json
import resource
import shutil
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any
from unittest import mock

import numpy as np
import pandas as pd
import yaml
from sklearn.metrics import roc_auc_score

from benchmarks.commands import run_runner
from runner.direct.shelf import write_shelf
from runner.execution import open_executor
from runner.execution.pair_scoring import open_text
from runner.io.documents import open_document
from runner.io.read_as import ReadAs
from runner.runs.answers import SETTING, Answers, answers_of, author_groups
from runner.runs.summary import load_results
from runner.study.config_file import load_config
from runner.study.launch import run_study
from runner.study.starter import write_study
from tasks.authorship.own_pairs import p_known
from tasks.leaderboard import cllr

_MEASURES = ["grid.methods=[]", "style=false"]
_open_once = functools.lru_cache(64)(open_text)
_PAN_LANGUAGES = {"du": "nl", "en": "en", "gr": "el", "sp": "es"}
_NGRAM = "[tfidf-kmeans, zscore-kmeans, delta-kmeans, tfidf-imposters, {name: svm, estimator: 'sklearn.svm:LinearSVC'}]"  # noqa: E501


def _launch(folder: Path, *settings: str) -> Answers:
    """Without the report and MLflow, which would take most of the time."""
    config = load_config(folder / "study.yaml", overrides=settings)
    with (
        mock.patch("runner.study.launch.BackgroundRecorder"),
        mock.patch("runner.study.launch.rebuild_views"),
        mock.patch("runner.execution.pair_scoring.open_text", _open_once),
    ):
        run_study(config, folder / "run", functools.partial(open_executor, in_process=True))
    return load_results(folder / "run").answers


def _init(folder: Path, books: dict[Path, str], language: str, seed: int, words: int = 0) -> Path:
    """With `words`, of that many from the middle of each book."""
    if not (folder / "study.yaml").exists():
        folder.mkdir(parents=True, exist_ok=True)
        for book, name in books.items():
            if words:
                text = open_document(book, ReadAs(language=language), quiet=True).text.split(" ")
                middle = text[max(len(text) - words, 0) // 2 :][:words]
                (folder / name).write_text(" ".join(middle), encoding="utf-8")
            else:
                shutil.copy(book, folder / name)
        # Unit lengths are set here, or unused, so no book needs to be read for them.
        with mock.patch("runner.study.starter._shorter_sides", return_value=[]):
            write_study(folder, ReadAs(language=language), seed=seed)
    return folder


def _by_author(folders: list[Path]) -> dict[str, list[Path]]:
    books = defaultdict(list)
    for path in sorted(path for folder in folders for path in folder.glob("*_*.txt")):
        books[path.name.partition("_")[0]].append(path)
    return books


def _readings(verdicts: pd.DataFrame) -> str:
    shares = [
        f"of {len(kind)} pairs by {name}, {(kind == 'different').mean():.1%} read different and "
        f"{(kind == 'same').mean():.1%} same"
        for label, name in (("different", "two authors"), ("same", "one"))
        for kind in [verdicts.query(f"authors == '{label}'")["reading"]]
    ]
    return f"{'; '.join(shares)}; Cllr {_cllr(verdicts):.2f}"


def _cllr(verdicts: pd.DataFrame) -> float:
    ratios, same = verdicts["likelihood_ratio"].to_numpy(), verdicts["authors"] == "same"
    return cllr(ratios[same], ratios[~same])


def _studies(
    folders: list[Path], out: Path, language: str, count: int, hidden: int = 0
) -> Iterator[pd.DataFrame]:
    """Three books each by ten authors. In English, a study's shelf has only the other authors.

    `hidden` of the books lose their author, and as many by strangers join them.
    """
    books = _by_author(folders)
    full = [author for author in books if len(books[author]) >= 3]
    for seed in range(count):
        chosen = np.random.default_rng(seed).choice(full, 10, replace=False).tolist()
        strangers = [author for author in books if author not in chosen][:hidden]
        names = {book: book.name for author in chosen for book in books[author][:3]}
        names |= {books[author][0]: f"{author}.txt" for author in chosen[:hidden] + strangers}
        folder = _init(out / f"{language}-{hidden}-{seed}", names, language, seed)
        options = [*_MEASURES]
        if language == "en":
            if not (shelf := folder / "shelves" / "shelf.json").exists():
                unseen = [book.stem for author in chosen + strangers for book in books[author]]
                write_shelf(folders, shelf, ReadAs(), exclude=unseen)
            options.append(f"shelf={shelf}")
        yield _launch(folder, *options).verdicts


def novels(folders: list[Path], out: Path, language: str, studies: int) -> Iterator[str]:
    """Folders of Author_Title.txt. The verdicts on known pairs."""
    found = []
    for verdicts in _studies(folders, out, language, studies):
        found.append(verdicts)
        yield f"{verdicts.value_counts('calibration').to_dict()}: {_readings(verdicts)}"
    yield f"all: {_readings(pd.concat(found))}"


def disputed(folders: list[Path], out: Path, language: str, studies: int) -> Iterator[str]:
    """Folders of Author_Title.txt. The verdicts on a book against all of an author's others."""
    asked = pd.concat(_studies(folders, out, language, studies, 3)).query("authors == 'unknown'")
    is_own = asked["text_1"] == asked["text_2"].str.partition("_")[0]
    yield _readings(asked.assign(authors=np.where(is_own, "same", "different")))


def methods(folders: list[Path], out: Path, language: str, studies: int) -> Iterator[str]:
    """Folders of Author_Title.txt. p_known under every method, and with shuffled labels."""
    books = {book: book.name for own in _by_author(folders).values() for book in own}
    grid = ["style=false", "batches=5", "surrogates=200"]
    ngram = [f"grid.methods={_NGRAM}", "grid.word_ngrams=1"]
    ngram += ["grid.unit_lengths=250,1000", "grid.measures=likeness,cosine-delta,delta"]
    neural = ["grid.methods=neural-kmeans,neural-cosine", "grid.measures=neural"]
    neural += ["neural.model=sentence-transformers/all-MiniLM-L6-v2"]
    neural += ["grid.unit_lengths=50", "sample_share=0.4"]
    for name, words, options in (("ngram", 30_000, ngram), ("neural", 1500, neural)):
        folder = _init(out / f"{name}-{language}", books, language, 0, words)
        board = _launch(folder, *grid, *options).leaderboard
        columns = ["same_pairs", "auc", "found", "false_alarms"]
        yield board.groupby("method")[columns].mean().round(3).to_string()
        yield f"{name}, false alarms by the number of authors:\n{_with_fewer(folder / 'run')}"
        yield f"{name}, labels shuffled: {_shuffled(folder / 'run', studies)}"


def _with_fewer(folder: Path) -> pd.DataFrame:
    """In 100 studies of some of the authors, over all of a method's settings."""
    results, rng, rows = load_results(folder), np.random.default_rng(0), []
    pairs = results.manifest.pairs
    authors = dict(zip(pairs, author_groups(results.manifest), strict=True))
    same = [name for name in pairs if pairs[name].authors == "same"]
    scores = results.answers.scores.pivot(index="pair", columns=SETTING, values="score").loc[same]
    sides = np.array([authors[name] for name in same])
    for count, _ in itertools.product((8, 10, 12, 14), range(100)):
        kept = np.isin(sides[:, 0], rng.choice(np.unique(sides), count, replace=False))
        for (method, *_), score in scores[kept].items():
            p = p_known(score.to_numpy(), sides[kept], kept[kept])
            rows.append((method, count, (p <= 0.05).mean()))
    table = pd.DataFrame(rows, columns=["method", "authors", "rate"])
    return table.pivot_table("rate", "method", "authors").round(3)


def _shuffled(folder: Path, times: int) -> str:
    results, boards, verdicts = load_results(folder), [], []
    pairs = results.manifest.pairs
    for seed in range(times):
        labels = np.random.default_rng(seed).permutation([pair.authors for pair in pairs.values()])
        relabelled = {
            name: pair.model_copy(update={"authors": label})
            for (name, pair), label in zip(pairs.items(), labels.tolist(), strict=True)
        }
        manifest = results.manifest.model_copy(update={"pairs": relabelled})
        answers = answers_of(manifest, results.cells, results.pair_results)
        boards.append(answers.leaderboard)
        verdicts.append(answers.verdicts)
    board = pd.concat(boards)
    covered = ((board["auc_low"] <= 0.5) & (board["auc_high"] >= 0.5)).mean()
    return (
        f"mean AUC {board['auc'].mean():.2f}, whose interval holds 0.5 in {covered:.0%}; "
        f"found {board['found'].mean():.1%}; {_readings(pd.concat(verdicts))}"
    )


def _write(folder: Path, study: dict[str, Any]) -> Path:
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "study.yaml").write_text(yaml.safe_dump(study), encoding="utf-8")
    return folder


def pan(folders: list[Path], out: Path, _language: str, _count: int) -> Iterator[str]:
    """PAN 2014's six collections. A study has only pair labels, and no pair judges itself."""
    found = defaultdict(list)
    for collection in folders:
        folder, pairs = out / collection.name, []
        folder.mkdir(parents=True, exist_ok=True)
        for problem in json.loads((collection / "truth.json").read_bytes())["problems"]:
            names = {
                f"{p.parent.name}-{p.stem}": p for p in (collection / problem["name"]).iterdir()
            }
            for name, path in names.items():
                shutil.copy(path, folder / f"{name}.txt")
            *known, unknown = sorted(names)
            authors = "same" if problem["answer"] == "Y" else "different"
            pairs.append(
                {"name": problem["name"], "text_1": known, "text_2": unknown, "authors": authors}
            )
        _write(folder, {"language": _PAN_LANGUAGES[collection.name[:2]], "pairs": pairs})
        _launch(folder, *_MEASURES, "grid.measures=auto,cosine-delta")
        results = load_results(folder / "run")
        for measure in ("cosine-delta", "auto"):
            results.manifest.config.grid.measures = [measure]
            verdicts = answers_of(results.manifest, results.cells, results.pair_results).verdicts
            found[measure].append(verdicts)
        yield f"{collection.name}, by {set(verdicts['measure'])}: {_pan_score(verdicts)}"
    for measure, tables in found.items():
        yield f"all, {measure}: {_pan_score(pd.concat(tables))}"


def _pan_score(verdicts: pd.DataFrame) -> str:
    """A problem with no ratio counts as a ratio of 1, which answers "different"."""
    ratios, same = verdicts["likelihood_ratio"].fillna(1), verdicts["authors"] == "same"
    auc, accuracy = roc_auc_score(same, ratios), ((ratios > 1) == same).mean()
    return (
        f"AUC {auc:.3f} × accuracy {accuracy:.3f} = {auc * accuracy:.3f}; "
        f"{verdicts['likelihood_ratio'].isna().sum()} without a ratio; {_readings(verdicts)}"
    )


def many(folders: list[Path], out: Path, language: str, _count: int) -> Iterator[str]:
    """Folders of Author_Title.txt. 10,000 pairs of 500 passages of 1,500 words, on two cores."""
    books, rng = list(itertools.chain(*_by_author(folders).values())), np.random.default_rng(0)
    texts = [open_document(b, ReadAs(language=language), quiet=True).text.split(" ") for b in books]
    folder = out / "many"
    folder.mkdir(parents=True)
    # Each five passages of a book count as an author, since many authors mean many hold-outs.
    for number in range(500):
        words = texts[number // 5 % len(texts)]
        start = rng.integers(len(words) - 1500)
        (folder / f"{number}.txt").write_text(" ".join(words[start:][:1500]), encoding="utf-8")
    every = sorted(
        rng.permutation(list(itertools.combinations(range(500), 2))).tolist(), key=_apart
    )
    pairs = [
        {
            "name": f"{a}-{b}",
            "text_1": str(a),
            "text_2": str(b),
            "authors": ("same", "different")[apart],
        }
        for a, b in every[:10_000]
        for apart in [_apart([a, b])]
    ]
    _write(folder, {"language": language, "pairs": pairs, "grid": {"methods": []}})
    usage = run_runner("launch", "--grid=study.yaml", "--out=run", "--cpus=2", folder=folder)
    yield f"{usage} ({usage.driver_seconds:.0f} s in the driver)\n{usage.stdout}"


def _apart(passages: list[int]) -> bool:
    return passages[0] // 5 != passages[1] // 5


def share(folders: list[Path], out: Path, _language: str, _count: int) -> Iterator[str]:
    """The books of `replication`. The measures on all its pairs, against the cells of three."""
    corpus = out / "books"
    corpus.mkdir(parents=True)
    for book in itertools.chain(*_by_author(folders).values()):
        shutil.copy(book, corpus)

    def seconds(name: str, *options: str) -> float:
        before = resource.getrusage(resource.RUSAGE_CHILDREN)
        launch = ["launch", "--grid=replication", f"--corpus={corpus}", "--available"]
        run_runner(*launch, "--in-process", *options, folder=out / name)
        return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - sum(before[:2])

    measures = seconds("measures", *(f"--set={setting}" for setting in _MEASURES))
    names = list(load_results(out / "measures/runs/replication").manifest.pairs)
    sample = ",".join(np.random.default_rng(0).choice(names, 3, replace=False))
    cells = seconds("cells", "--set=grid.measures=[]", f"--pairs={sample}") * len(names) / 3
    yield (
        f"{len(names)} pairs: a whole launch of the measures alone takes {measures:.0f} s of CPU, "
        f"and the cells about {cells:,.0f} s, scaled from {sample}: {measures / cells:.1%}"
    )


if __name__ == "__main__":
    parts = {part.__name__: part for part in (novels, disputed, methods, pan, many, share)}
    parser = argparse.ArgumentParser(prog="python -m benchmarks.studies", description=__doc__)
    parser.add_argument("part", choices=parts)
    parser.add_argument("folders", nargs="+", type=Path)
    parser.add_argument("--out", type=Path, required=True)
    parser.add_argument("--language", default="en")
    parser.add_argument("--studies", type=int, default=10, help="how many studies, or shuffles")
    given = parser.parse_args()
    for line in parts[given.part](
        given.folders, given.out.resolve(), given.language, given.studies
    ):
        print(line, flush=True)
