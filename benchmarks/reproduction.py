"""Print the tables of docs/reproduction.md from a run folder, or put them into that page."""

import argparse
import re
from collections.abc import Iterable
from pathlib import Path

import numpy as np
import pandas as pd

from runner.packages import CONFIGS
from runner.report.study.naming import with_kinds
from runner.report.study.verdicts import best_settings, first_screen
from runner.runs.reach import GOOD_MCC
from runner.runs.summary import Results, load_results

NULLS = ("paper", "calibrated")
PUBLISHED = {
    "different": "true_positive",
    "same": "false_positive",
    "same_genre": "false_positive_same_genre",
}


def _table(header: list[str], rows: Iterable[list[str]]) -> str:
    lines = [f"| {' | '.join(row)} |" for row in (header, *rows)]
    return "\n".join([lines[0], "|---" * len(header) + "|", *lines[1:]])


def _cells(results: Results) -> pd.DataFrame:
    cells = with_kinds(results.cells, results.manifest)
    return cells[cells["features"].fillna(300) == 300]


def rates(results: Results) -> str:
    published = pd.read_csv(CONFIGS / "published-rates.csv", keep_default_na=False)
    ours = results.rates[results.rates["features"].fillna(300) == 300]
    ours = ours.set_index(["method", "tokens", "null", "measure", "group"])["rate"]
    rows = []
    for printed in published[published["method"].isin(results.cells["method"])].to_dict("records"):
        method, tokens, entries = printed["method"], printed["tokens"], []
        for measure in ("binary", "total"):
            entries.append([printed[f"{measure}_{column}"] for column in PUBLISHED.values()])
            entries += [[ours[method, tokens, n, measure, g] for g in PUBLISHED] for n in NULLS]
        shown = ("/".join(f"{rate:.0f}" for rate in entry) for entry in entries)
        rows.append([f"{method}, {tokens}".rstrip(", "), *shown])
    nulls = [f"`{null}`" for null in NULLS]
    return _table(["method", "binary, published", *nulls, "total, published", *nulls], rows)


def claims(results: Results) -> str:
    cells = _cells(results)
    genres = {name: pair.genre_differs for name, pair in results.manifest.pairs.items()}
    cells = cells.assign(genre_differs=cells["pair"].map(genres))

    def shares(among: str, *parts: str) -> list[str]:
        chosen = (cells.query(f"null == '{null}' and {among}") for null in NULLS)
        return [
            ", ".join(f"{rows.query(part)['significant'].mean():.0%}" for part in parts)
            for rows in chosen
        ]

    same, clustering = "authors == 'same'", "kind == 'clustering'"
    by_n = (f"tokens == '{tokens}' and n == {n}" for tokens in ("char", "word") for n in (1, 4))
    zscored = cells.query(f"{same} and method == 'zscore-kmeans' and tokens == 'word'")
    flagged = zscored.groupby(["null", "pair"])["significant"].any()
    rows = [
        [
            "Imposters raise more false alarms than 2-means.",
            "Same-author cells: imposters, 2-means",
            *shares(same, f"not {clustering}", clustering),
        ],
        [
            "Character n-grams stay strong as n grows, while word n-grams fade.",
            "Different-author cells of 2-means, at n = 1 and 4: characters, then words",
            *shares(f"authors == 'different' and {clustering}", *by_n),
        ],
        [
            "False positives follow genre.",
            "Same-author cells of 2-means: two genres, one",
            *shares(f"{same} and {clustering}", "genre_differs", "not genre_differs"),
        ],
        [
            "z-scored word n-grams flag nearly every same-author pair.",
            "Those pairs",
            *(f"{flagged[null].sum()} of {len(flagged[null])}" for null in NULLS),
        ],
    ]
    return _table(["claim", "significant here", *(f"`{null}`" for null in NULLS)], rows)


def missed(results: Results) -> str:
    cells = _cells(results).query(f"authors == 'different' and mcc >= {GOOD_MCC}")
    sizes = pd.cut(cells["m"], [0, 20, 50, np.inf], labels=["up to 20", "21 to 50", "over 50"])
    rows = []
    for size, good in cells.groupby(sizes, observed=True):
        shares = (~good["significant"]).groupby(good["null"]).mean()
        count = f"{len(good) // len(shares):,}"
        rows.append([str(size), count, *(f"{shares[null]:.0%}" for null in NULLS)])
    return _table(["units in a batch", "cells", *(f"`{null}`" for null in NULLS)], rows)


def leaderboard(results: Results) -> str:
    rows = [
        [
            row["name"].removesuffix(", 300 features"),
            f"{row['auc']:.2f} ({row['auc_low']:.2f}–{row['auc_high']:.2f})",
            *(f"{row[key]:.0%}" if key in row else "–" for key in ("found", "false_alarms")),
        ]
        for row in best_settings(results)
    ]
    table = _table(["best setting", "AUC (95% interval)", "found", "false alarms"], rows)
    return f"{table}\n\n{first_screen(results).sentences[0]}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--into", type=Path, help="a page with <!-- rates --> … <!-- end -->")
    arguments = parser.parse_args()
    results = load_results(arguments.folder)
    if results.count("pending") or results.count("failed"):
        parser.error("the run is unfinished")
    print(f"{results.count('ok'):,} cells scored and {results.count('too_short'):,} too short")
    parts = [
        rates,
        missed,
        leaderboard,
        *[claims] * bool(results.manifest.config.grid.ngram_methods),
    ]
    tables = {part.__name__: part(results) for part in parts}
    print(*tables.values(), sep="\n\n")
    if page := arguments.into:
        marked = re.compile(r"(<!-- (\w+) -->).*?(<!-- end -->)", re.DOTALL)
        text = marked.sub(lambda m: f"{m[1]}\n{tables[m[2]]}\n{m[3]}", page.read_text("utf-8"))
        page.write_text(text, "utf-8")


if __name__ == "__main__":
    main()
