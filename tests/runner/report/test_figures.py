import itertools
import tracemalloc

import matplotlib as mpl
import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.text import Text
from scipy.linalg import toeplitz

from runner.report.figures.close_look import CloseLook, close_look_figure, covariance_matrix
from runner.report.figures.layout import picture_of, safe_name
from runner.report.figures.style import styled
from runner.report.study.generated import GeneratedFiles
from runner.report.study.map_figure import Panel, map_figure, pair_label
from runner.report.study.maps import State, significance_maps
from runner.report.study.naming import with_kinds
from runner.report.study.overview_figure import overview_figure, significant_shares
from runner.report.study.power import power_figure, power_table
from tasks.features.importance import Feature
from tasks.significance import sequential_test
from tests.runner.report.made_up import HOSTILE, made_up_run, pair, scores

NAMES = [*HOSTILE, "Ἰλιάς καὶ Ὀδύσσεια", "Война и мир " * 9, "W" * 200, "two\nlines", r"$\bad{$"]


@styled()
def assert_no_text_is_clipped_or_overlaps(figure):
    canvas = FigureCanvasAgg(figure)
    drawn = []
    draw = Text.draw
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Text, "draw", lambda text, to: (drawn.append(text), draw(text, to)))
        canvas.draw()
    texts = [text for text in drawn if text.get_visible() and text.get_text()]
    boxes = [(text.get_text(), text.get_window_extent().padded(-0.5)) for text in texts]
    assert len(boxes) > 10
    page = figure.bbox
    assert [t for t, box in boxes if not (page.contains(*box.p0) and page.contains(*box.p1))] == []
    assert [(a, b) for (a, x), (b, y) in itertools.combinations(boxes, 2) if x.overlaps(y)] == []


def look_at(predicted, reference, features=(), **options):
    result = sequential_test(predicted, reference, null="paper", n_resamples=20, rng=0)
    surrogates = np.array([np.roll(predicted, 3)] * 4)
    positions = 7 * np.arange(len(predicted))
    title, sides = " ".join(NAMES), (NAMES[8], NAMES[9])
    return CloseLook(
        title, predicted, reference, positions, surrogates, result, list(features), sides, **options
    )


@pytest.fixture(scope="module")
def wide_run(tmp_path_factory):
    """55 pairs by 48 settings, and a neural method."""
    names = NAMES + [f"S{number}" for number in range(55 - len(NAMES))]
    grid = {"methods": ["tfidf-kmeans", "neural-cosine"], "word_ngrams": []}
    states = {10: "failed", 50: "pending", 2000: "too_short", 100: scores(52, 0.9, smaller=0.01)}
    return made_up_run(
        tmp_path_factory.mktemp("wide"),
        [pair(name) for name in names],
        lambda cell, _: states.get(cell.unit_length, scores(70 + len(cell.pair) % 30, 0.001)),
        grid=grid,
        nulls=["calibrated"],
    )


@pytest.mark.parametrize(("which", "settings"), [(0, 48), (1, 8)])
def test_map_labels_fit(wide_run, which, settings):
    names = list(wide_run.manifest.pairs)
    grid = significance_maps(wide_run.cells, names, "across")[which]
    assert grid.states.shape == (55, settings)
    panel = Panel("Same-author pairs", list(range(55)), [(name, NAMES[8]) for name in names])
    assert_no_text_is_clipped_or_overlaps(map_figure(grid, [panel], " (synthetic texts)"))


def test_power_labels_fit(wide_run):
    table = power_table(with_kinds(wide_run.cells, wide_run.manifest))
    assert_no_text_is_clipped_or_overlaps(power_figure(table, "Power"))


def test_the_overview_names_the_books_and_its_labels_fit(wide_run):
    cells, pairs = with_kinds(wide_run.cells, wide_run.manifest), wide_run.manifest.config.pairs
    figure = overview_figure(significant_shares(cells, pairs, "calibrated"), "calibrated null")
    assert_no_text_is_clipped_or_overlaps(figure)
    assert "one / two   S7" in [text.get_text() for axes in figure.axes for text in axes.texts]


def test_a_map_paints_each_cell_by_its_state_and_mcc(mixed_run):
    names = list(mixed_run.manifest.pairs)
    grid = significance_maps(mixed_run.cells, names, "across")[0]
    assert grid.states[:3].tolist() == [
        [State.SIGNIFICANT, State.TOO_SHORT],
        [State.FAILED, State.PENDING],
        [State.NOT_SIGNIFICANT, State.NOT_SIGNIFICANT],
    ]
    figure = map_figure(grid, [Panel("", [0, 1, 2], [("", "")] * 3)])
    colours = figure.axes[0].images[0].get_array().reshape(6, 4)
    assert tuple(colours[0]) == pytest.approx(mpl.colormaps["viridis_r"]((91.2 - 50) / 50))
    assert len(np.unique(colours, axis=0)) == 5


@pytest.mark.parametrize("constant", [False, True])
def test_close_look_labels_fit(constant):
    reference = np.arange(60) // 10 % 2 == 1
    features = [Feature(name, 0.115 - 0.01 * i, 0.02) for i, name in enumerate(NAMES * 2)]
    look = (
        look_at(np.zeros(60, bool), reference)
        if constant
        else look_at(reference, reference, features)
    )
    assert_no_text_is_clipped_or_overlaps(close_look_figure(look))


def test_clusters_take_the_name_of_the_side_they_lean_to():
    reference = np.arange(40) // 10 % 2 == 1
    features = [Feature("of True", 0.3, 0.1), Feature("of False", -0.2, 0.1)]
    look = look_at(~reference, reference, features)
    assert (look.predicted_sides == reference).all()
    assert look.features_of(0) == [Feature("of True", 0.3, 0.1)]
    assert look.features_of(1) == [Feature("of False", 0.2, 0.1)]
    # A supervised method that is wrong throughout must look wrong.
    assert (look_at(~reference, reference, supervised=True).predicted_sides != reference).all()


def test_the_matrix_is_scipys_toeplitz_thinned():
    covariance = np.random.default_rng(0).normal(size=91)
    assert (covariance_matrix(covariance) == toeplitz(covariance)).all()
    assert (covariance_matrix(covariance, side=10) == toeplitz(covariance)[::10, ::10]).all()


def test_a_long_batch_is_drawn_in_little_memory():
    reference = np.arange(30_000) // 5000 % 2 == 1
    look = look_at(reference, reference)
    tracemalloc.start()
    close_look_figure(look)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 30e6


def test_file_names_are_safe_and_distinct(tmp_path):
    names = [*NAMES, "a/b", "a_b", "a b", "", "..", "-rf", "Я" * 200, "Я" * 201]
    safe = [safe_name(name) for name in names]
    assert len(set(safe)) == len(names)
    assert not any(set(name) & set('/\\.<>:"|?*\n') or len(name.encode()) > 200 for name in safe)
    files = GeneratedFiles(tmp_path)
    assert [files.figure_name(name) for name in "aA"] == ["a", "A_"]


def test_letters_that_the_font_lacks_are_reported_and_kept_in_the_svg():
    def drawn(text):
        figure = Figure(figsize=(1, 1))
        figure.text(0, 0, text)
        return picture_of(figure)

    assert not drawn("λόγος").lacks_letters
    assert drawn("今天").lacks_letters
    assert "今天" in drawn("今天").svg.decode()


def test_a_side_of_many_books_is_named_by_its_first():
    austen = "Austen_Emma + Austen_MansfieldPark + Austen_PP"
    dickens = "Dickens_TwoCities + Dickens_Pickwick + Dickens_OliverTwist"
    assert (
        pair_label("D21", f"{austen} / {dickens}") == "Austen_Emma +2 / Dickens_TwoCities +2   D21"
    )
