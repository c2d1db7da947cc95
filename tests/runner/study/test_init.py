import itertools
from collections import Counter

import numpy as np
import pytest
import yaml

from runner.study.config_file import load_config
from runner.study.corpus import find_text
from runner.study.starter import draw_different_pairs, fitting_units
from tasks.classify import METHODS, Options
from tasks.errors import InputError
from tests.runner.direct.texts import run


def folder_of(folder, names):
    folder.mkdir(exist_ok=True)
    for name in names:
        (folder / name).write_text("Some words.")
    return folder


def test_odd_names_survive_and_lead_back_to_their_files(tmp_path):
    stems = [
        "no_1984",
        "no_a: b #c",
        'O\'Hara_"Ten" {x}, [y]',
        "Bronte\u0308_A+B",
        "19_84",
        "Ж_1.5",
    ]
    folder = folder_of(tmp_path / "no", [f"{stem}.TXT" for stem in stems])
    run("init", folder, "--language", "no")
    config = load_config(folder / "study.yaml")
    assert (config.name, config.language) == ("no", "no")
    assert {find_text(config.corpus, book).stem for book in config.books} == set(stems)
    plain = yaml.safe_load((folder / "study.yaml").read_text())
    assert [pair["text_1"] for pair in plain["pairs"]] == [pair.text_1 for pair in config.pairs]


def test_every_same_author_pair_and_as_many_others(tmp_path):
    books = [
        f"{author}_{n}" for author, count in (("A", 4), ("B", 2), ("C", 1)) for n in range(count)
    ]
    run("init", folder_of(tmp_path, [*(f"{b}.txt" for b in books), "README.txt", ".A_hidden.txt"]))
    pairs = load_config(tmp_path / "study.yaml").pairs
    assert [(*p.text_1, *p.text_2) for p in pairs if p.authors == "same"] == [
        (a, b) for a, b in itertools.combinations(books, 2) if a[0] == b[0]
    ]
    different = [pair for pair in pairs if pair.authors == "different"]
    assert len(different) == 7
    for pair in different:
        first, second = ({book[0] for book in side} for side in (pair.text_1, pair.text_2))
        assert len(first) == len(second) == 1
        assert first != second


def test_the_sample_is_seeded_distinct_and_balanced_by_author():
    shelves = [
        tuple(f"{a}{n}" for n in range(k)) for a, k in zip("ABCD", (9, 3, 4, 4), strict=True)
    ]
    first, again, other = (
        draw_different_pairs(shelves, 30, np.random.default_rng(seed)) for seed in (0, 0, 1)
    )
    assert first == again != other
    assert len(set(first)) == 30
    assert Counter(side[0][0] for pair in first for side in pair) == dict.fromkeys("ABCD", 15)
    assert {len(side) for pair in first for side in pair} == {1}


def test_the_sample_stops_when_no_pair_is_left():
    pairs = draw_different_pairs([("A1", "A2"), ("B1",)], 10, np.random.default_rng(0))
    assert [first for first, _ in pairs] == [("A1",), ("A2",)]


def test_a_config_is_never_overwritten(tmp_path):
    folder_of(tmp_path, ["A_1.txt", "B_1.txt", "study.yaml"])
    with pytest.raises(InputError, match="exists already"):
        run("init", tmp_path)
    assert (tmp_path / "study.yaml").read_text() == "Some words."


@pytest.mark.parametrize(
    ("names", "message"),
    [
        (["A_1.txt"], "fewer than two"),
        (["Emma.txt", "Persuasion.txt"], "none with an author"),
        (["A_1.txt", "A_1.md"], "name the same text"),
    ],
)
def test_unusable_folders(tmp_path, names, message):
    with pytest.raises(InputError, match=message):
        run("init", folder_of(tmp_path, names))


def test_authors_folders_and_reading_options_reach_the_config(tmp_path):
    for author in ("de_Staal", "de Vries"):
        folder_of(tmp_path / author, ["One.txt", "Two.md"])
    run("init", tmp_path, "--speaker", "no", "--speaker", "Lear", "--spelling", "merge")
    config = load_config(tmp_path / "study.yaml")
    assert {find_text(config.corpus, book) for book in config.books} == set(tmp_path.glob("*/*"))
    assert [pair.authors for pair in config.pairs] == ["same", "same", "different", "different"]
    assert (config.speaker, config.spelling) == (["no", "Lear"], "merge")
    assert config.commingle == "each-batch"


def test_each_text_without_an_author_meets_each_author(tmp_path):
    names = ["A_1", "A_2", "B_1", "Africum", "Hispaniense"]
    run("init", folder_of(tmp_path, [f"{name}.txt" for name in names]))
    config = load_config(tmp_path / "study.yaml")
    assert config.known_authors == {"A": ["A_1", "A_2"], "B": ["B_1"]}
    assert [(p.text_1, p.text_2) for p in config.pairs if p.authors == "unknown"] == [
        ([text], books) for text in names[3:] for books in config.known_authors.values()
    ]


@pytest.mark.parametrize(("texts", "pairs"), [(10, 45), (11, 44), (51, 51)])
def test_a_prolific_author_has_few_pairs_that_use_each_text_alike(tmp_path, texts, pairs):
    run("init", folder_of(tmp_path, [f"A_{number}.txt" for number in range(texts)]))
    found = [pair.books for pair in load_config(tmp_path / "study.yaml").pairs]
    assert len(set(map(frozenset, found))) == len(found) == pairs
    assert set(Counter(itertools.chain(*found)).values()) == {2 * pairs // texts}


@pytest.mark.parametrize("words", [60, 150, 900, 2700, 9999, 30_000, 400_000])
def test_the_units_fit_the_texts(words):
    lengths, share = fitting_units([5, *[words] * 10, *[10 * words] * 20])
    for length in lengths:
        units = words // length
        assert not METHODS["delta-kmeans"].too_short(units, units, Options(sample_share=share))
    assert lengths[-1] >= min(words / 25, 1000)
