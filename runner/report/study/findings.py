"""The sentences on the paper's test. None of them may read as proof that two texts are alike."""

import numpy as np
import pandas as pd

from runner.report.study.caveats import EDITED, FEW_BOUNDARIES, SHUFFLED
from runner.report.study.naming import GROUPS, in_method_order, method_name, out_of
from runner.report.study.pairs import PairEntry
from runner.report.wording import TINY_CLUSTER, TINY_MEANS
from runner.runs.summary import Results
from tasks.phrases import counted, listed
from tasks.significance import NULLS, is_significant

# Up to this many pairs, each gets a sentence of its own.
_FEW_PAIRS = 8
_AUTHORS = {"different": "different authors", "same": "one author", "unknown": "authors unknown"}
_CAVEATS = {
    SHUFFLED: "In {}, a Kaggle text is shuffled sentences, with no thematic sequence left in it.",
    FEW_BOUNDARIES: (
        "For {}, the true split has so few boundaries at some unit lengths that significance is "
        "hard or impossible to reach there."
    ),
}


def warnings(results: Results) -> list[str]:
    """What a reader must know before any number."""
    found, noun = [], "cell" if len(results.cells) else "result"
    if results.manifest.synthetic:
        found.append(
            "These texts are synthetic. They were generated to show how the test behaves, and say "
            "nothing of any real book or author."
        )
    if pending := results.count("pending"):
        found.append(
            f"This run is unfinished: {counted(pending, f'{noun} is', f'{noun}s are')} pending. "
            "Rates leave them out, and verdicts and corrected p-values can change as they come in. "
            "Launch it again to finish it."
        )
    if failed := results.count("failed"):
        found.append(
            f"{counted(failed, noun)} failed. Rates leave them out; the errors are listed at the "
            "end of this page. Launch the run again to retry them."
        )
    return found


def warnings_on_test(results: Results, lead: str) -> list[str]:
    config, found = results.manifest.config, []
    least = np.array(1 / (1 + config.surrogates))
    if not is_significant(least, least, config.surrogates, config.alpha):
        found.append(
            f"With {counted(config.surrogates, 'surrogate')}, no cell can be significant at "
            f"α = {config.alpha:g}, whatever the texts. Raise “surrogates” in a new run."
        )
    if NULLS[lead].caution and results.count("ok"):
        found.append(
            f"These findings rest on the {lead} null, whose p-values run too small. Add the "
            "calibrated null to “nulls” and launch again before you rely on them."
        )
    return found


def headline(results: Results, lead: str) -> str:
    cells = results.cells
    scored = cells[(cells["null"] == lead) & (cells["status"] == "ok")]
    if scored.empty:
        return "No cell has been scored, so there is no finding."
    # The plain test does not allow for sequence, and must not be said to.
    beyond = "chance" if lead == "permutation" else "runs of similar passages"
    clustered = scored[scored["kind"] == "clustering"]
    sentence = (
        f"In {_told_apart(clustered if len(clustered) else scored)}, "
        f"{'clustering' if len(clustered) else 'a supervised method'} tells the two texts apart "
        f"better than {beyond} would, in at least one setting ({lead} null)."
    )
    if scored["significant"].any():
        sentence += " That is evidence of a difference, but not always of a different author."
    tested = set(scored["pair"].unique())
    if untested := [name for name in results.manifest.pairs if name not in tested]:
        sentence += f" No cell was scored under that null for {listed(untested, 5)}."
    return sentence


def _told_apart(scored: pd.DataFrame) -> str:
    hits = scored.groupby(["authors", "pair"])["significant"].any()
    groups = [authors for authors in GROUPS if authors in hits]
    return listed(out_of(int(hits[each].sum()), len(hits[each]), each) for each in groups)


def details(results: Results, entries: list[PairEntry], lead: str) -> list[str]:
    """A sentence for each pair of a small run, and for each method of a large one."""
    if len(entries) <= _FEW_PAIRS:
        return list(filter(None, (_of_pair(entry, lead) for entry in entries)))
    return _of_methods(results.rates, lead)


def _of_pair(entry: PairEntry, lead: str) -> str:
    parts = [
        f"{count.significant:,} of {counted(count.scored, f'{kind} cell')}"
        for kind, count in entry.counts[lead].items()
        if count.scored
    ]
    start = f"{entry.pair.name} ({entry.verdict.books}; {_AUTHORS[entry.pair.authors]})"
    sentence = f"{start}: significant in {', and in '.join(parts)}."
    if entry.flagged_under and lead not in entry.flagged_under:
        sentence += f" It is flagged only under {listed(entry.flagged_under)}."
    return sentence if parts else ""


def _of_methods(rates: pd.DataFrame, lead: str) -> list[str]:
    binary = rates[(rates["null"] == lead) & (rates["measure"] == "binary") & (rates["out_of"] > 0)]
    sentences = []
    for (method, tokens), rows in in_method_order(binary).groupby(["method", "tokens"], sort=False):
        name = method_name(method, tokens)
        if rows["features"].nunique() > 1:
            rows = rows[rows["features"] == rows["features"].max()]
            name += f" (f = {rows['features'].iloc[0]})"
        groups = rows.set_index("group")
        parts = [
            out_of(groups.at[group, "significant"], groups.at[group, "out_of"], group)
            for group in GROUPS
            if group in groups.index
        ]
        sentences.append(f"{name}: {listed(parts)}.")
    return sentences


def remarks(results: Results, entries: list[PairEntry], lead: str) -> dict[str, list[str]]:
    """What qualifies the finding, by the section of the page where it applies."""
    cells = results.cells
    found: dict[str, list[str]] = {"verdict": [], "overview": [], "maps": [], "pairs": []}
    scored = cells[(cells["null"] == lead) & (cells["status"] == "ok")]
    supervised = scored[scored["kind"] == "supervised"]
    if supervised["significant"].any():
        found["overview"].append(
            f"Supervised methods ({listed(map(method_name, supervised['method'].unique()))}) flag "
            f"{_told_apart(supervised)}. They are trained on passages of both texts, so "
            "they can learn themes, and no null corrects for that. Rest a conclusion on clustering."
        )
    tiny = cells.loc[cells["significant"] & (cells["smaller_cluster"] < TINY_CLUSTER), "null"]
    if len(tiny):
        counts = listed(f"{count:,} under {null}" for null, count in tiny.value_counts().items())
        found["maps"].append(
            f"Some significant cells have a tiny smaller cluster, under {TINY_CLUSTER:.0%} of the "
            f"units ({counts}). The maps mark them with a dot. {TINY_MEANS}"
        )
    if too_short := results.count("too_short"):
        found["maps"].append(
            f"{counted(too_short, 'cell has', 'cells have')} too few units to be scored. Rates "
            "count such cells as not significant."
        )
    if edited := [e.pair.name for e in entries if any(c.topic == EDITED for c in e.caveats)]:
        found["verdict"].append(
            f"In {listed(edited, 5)}, the two texts were encoded or edited differently, which can "
            "pass for style. Each pair's entry says how."
        )
    for topic, sentence in _CAVEATS.items():
        names = [e.pair.name for e in entries if any(c.topic == topic for c in e.caveats)]
        if names:
            found["pairs"].append(sentence.format(listed(names, 5)))
    if shelved := sum(bool(entry.shelved) for entry in entries):
        found["verdict"].append(
            f"The verdict is no independent test for the {counted(shelved, 'pair')} with a book on "
            "its own reference shelf."
        )
    return found
