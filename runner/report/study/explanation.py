"""A close look at one cell, in sentences, a figure and tables."""

from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from runner.files import shell_word, write_text
from runner.out_folder import OutFolder
from runner.report.figures.close_look import SURROGATES_SHOWN, CloseLook, close_look_figure, visible
from runner.report.figures.layout import safe_name, save_figure
from runner.report.page import render_page
from runner.report.study.caveats import editing_caveats, hard_lengths, pair_caveats
from runner.report.study.naming import books_of, setting_name
from runner.report.wording import TINY_CLUSTER, TINY_MEANS, by_trust, p_text, side_name
from runner.runs.books import Books
from runner.runs.explain import Examined, flag_of
from runner.runs.reach import held_back
from runner.spreadsheets import write_csv
from runner.study.config import Config
from runner.study.plan import Cell
from tasks.significance import NULLS

OUT_FILES = ("close_look.html", "close_look.png", "close_look.svg", "features.csv", "units.csv")


@dataclass(frozen=True)
class Explanation:
    cell: Cell
    null: str
    batch: int
    look: CloseLook
    units: pd.DataFrame
    sentences: list[str]
    """The cell's verdict under each null, and which batch is shown."""
    significant: bool

    @property
    def answer(self) -> str:
        found = "differ" if self.significant else "show no clear difference"
        return f"At this setting, the two texts {found}."

    @property
    def why_no_features(self) -> str:
        if not self.cell.tokens:
            return "Neural methods have no readable features."
        return "No feature stands out: in this batch, next to all units fell in one cluster."

    def feature_table(self) -> pd.DataFrame:
        rows = [
            (feature.name, f"text_{side + 1}", name, feature.mean, feature.sd)
            for side, name in enumerate(self.look.side_names)
            for feature in self.look.features_of(side)
        ]
        return pd.DataFrame(rows, columns=["feature", "side", "books", "mean", "sd"])

    def command(self) -> str:
        """What a user would type in the run folder to get this."""
        values = {**self.cell._asdict(), "null": self.null}
        flags = [
            f"{flag_of(key)}={shell_word(str(value))}" for key, value in values.items() if value
        ]
        return " ".join(["runner explain .", *flags])


def describe(examined: Examined) -> Explanation:
    manifest, replay = examined.manifest, examined.replay
    cell, null, batch = examined.stored.cell, examined.stored.null, examined.stored.batch
    config, pair = manifest.config, manifest.pairs[cell.pair]
    synthetic = " (synthetic texts)" if manifest.synthetic else ""
    look = CloseLook(
        title=f"{cell.pair}, {books_of(pair)}{synthetic}: {setting_name(cell)}, batch {batch}",
        predicted=replay.predicted,
        reference=replay.reference,
        positions=replay.units["position"].to_numpy(),
        surrogates=replay.surrogates(min(SURROGATES_SHOWN, config.surrogates)),
        result=replay.result,
        features=examined.features(),
        side_names=(side_name(pair.text_1), side_name(pair.text_2)),
        supervised=manifest.methods[cell.method].supervised,
    )
    units = replay.units.assign(
        reference=look.reference.astype(int), predicted=look.predicted_sides.astype(int)
    )
    shown = (
        f"Shown is batch {batch} (they are numbered 0 to {config.batches - 1})"
        f"{', whose MCC is the median of the cell' * examined.is_median}: "
        f"MCC {look.result.mcc:.1f}, and p = {p_text(look.result.pvalue, config.alpha)} "
        f"under the {null} null."
    )
    sentences = [*_verdicts(examined.rows, config), shown]
    significant = examined.rows.set_index("null").at[null, "significant"]
    return Explanation(cell, null, batch, look, units, sentences, bool(significant))


def caveats_of(examined: Examined) -> list[str]:
    manifest = examined.manifest
    books = Books(examined.folder, manifest)
    rows = examined.rows.assign(held_back=held_back(manifest, examined.rows))
    pair = manifest.pairs[examined.stored.cell.pair]
    found = pair_caveats(pair, examined.stored.null, hard_lengths(manifest, rows))
    found += editing_caveats(manifest, books, pair.name)
    caveats = [text for _, text in found]
    if manifest.synthetic:
        caveats.insert(0, "These texts are synthetic. They say nothing of any real author.")
    return caveats


def default_folder(run: Path, explanation: Explanation) -> Path:
    """One named after the batch, in which nothing of the user's is in the way."""
    parts = (*explanation.cell, explanation.null, f"batch{explanation.batch}")
    folder = run / "explain" / safe_name("_".join(str(part) for part in parts if part))
    while not all(map(OutFolder(folder).may_replace, OUT_FILES)):
        folder = folder.with_name(f"{folder.name}_new")
    return folder


def save_explanation(explanation: Explanation, caveats: list[str], out: Path) -> Path:
    with OutFolder(out).staged(OUT_FILES) as scratch:
        write_csv(explanation.feature_table(), scratch / "features.csv")
        write_csv(explanation.units, scratch / "units.csv")
        page = render_page(
            "explain.html",
            explanation=explanation,
            figure=save_figure(close_look_figure(explanation.look), scratch, "close_look"),
            caveats=caveats,
            null_note=NULLS[explanation.null].note,
            visible=visible,
        )
        write_text(scratch / "close_look.html", page)
    return out / "close_look.html"


def _verdicts(rows: pd.DataFrame, config: Config) -> list[str]:
    scored = rows[rows["status"] == "ok"].set_index("null")
    first = scored.iloc[0]
    spread = "" if pd.isna(first["mcc_sd"]) else f" ± {first['mcc_sd']:.1f}"
    sentences = [f"Over its batches, the cell's MCC is {first['mcc']:.1f}{spread}."]
    for null in by_trust(scored.index):
        row = scored.loc[null]
        p, corrected, high = row[["p", f"p_fdr_{config.fdr}", "p_wilson_high"]]
        sentences.append(
            f"Under the {null} null it is {'' if row['significant'] else 'not '}significant "
            f"(p = {p_text(p, config.alpha)}, corrected {p_text(corrected, config.alpha)})."
        )
        if corrected < config.alpha and not row["significant"]:
            sentences.append(
                f"That is borderline: with {config.surrogates:,} surrogates, p might really be as "
                f"high as {p_text(high, config.alpha)}."
            )
    if first["smaller_cluster"] < TINY_CLUSTER:
        sentences.append(
            f"Its smaller cluster holds only {first['smaller_cluster']:.1%} of the units. "
            + TINY_MEANS
        )
    return sentences
