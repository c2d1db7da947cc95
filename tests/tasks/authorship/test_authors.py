import pytest

from runner.io.authors import group_by_author
from tasks.errors import InputError


def grouped(folder, names, table=None):
    for name in names:
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_text("Some words.")
    if table:
        (folder / "books.csv").write_text(table)
    grouping = group_by_author([folder], metadata=table and folder / "books.csv")
    authors = {w.path.relative_to(folder).as_posix(): w.author for w in grouping.works}
    return [authors.get(name, "not read") for name in names]


@pytest.mark.parametrize(
    "authors",
    [
        {"Austen_Emma.txt": "Austen", "austen_Pride_and_Prejudice.md": "Austen", "x.txt": None},
        {"Conrad_Rover_1923.txt": "Conrad", "Conrad_Nostromo_1904.txt": "Conrad"},
        {
            "Doyle_The_Sign.txt": "Doyle",
            "Doyle_The_Hound.txt": "Doyle",
            "Doyle_A_Study.txt": "Doyle",
        },
        {
            "de_Staal_A.txt": "de Staal",
            "de_Vries_B.txt": "de Vries",
            "van_der_Berg_C.txt": "van der Berg",
        },
        {"de_Staal.txt": None, "Du_Poems.txt": "Du", "Le_Fanu_Carmilla.txt": "Le Fanu"},
        {"Jane Austen - Emma.txt": "Jane Austen", "Jane_Austen - Lady_Susan.txt": "Jane Austen"},
        {
            "Austen_Emma - Vol 1.txt": "Austen",
            "Poe_Pym.txt": "Poe",
            "Hahn-Hahn_Sibylle.txt": "Hahn-Hahn",
        },
        {
            "Austen/Emma.txt": "Austen",
            "Austen/Lady_Susan.txt": "Austen",
            "Poe/Emma.txt": "Poe",
            "x.txt": None,
        },
    ],
)
def test_names_and_folders_that_leave_no_doubt(tmp_path, caplog, authors):
    assert grouped(tmp_path, authors) == list(authors.values())
    assert not [record for record in caplog.records if record.levelname == "WARNING"]


@pytest.mark.parametrize(
    ("names", "warning"),
    [
        (
            ["George_Eliot_Romola.txt", "George_Eliot_Adam.txt", "George_Gissing_Demos.txt"],
            "by two",
        ),
        (["Henry_James_Daisy.txt", "Henry_Fielding_Amelia.txt", "Jane_Austen_Emma.txt"], "by two"),
        (["Jane_Austen - Emma.txt", "Jane_Porter - Thaddeus.txt"], "by two"),
        (["fr_Zola_Nana.txt", "fr_Hugo_Han.txt"], "by two"),
        (["train/A_1.txt", "train/B_1.txt", "test/A_2.txt", "test/B_2.txt"], "other authors"),
        (["A_1.txt", "B_1.txt", "drafts/C_1.txt"], "left out"),
    ],
)
def test_doubt_is_said(tmp_path, caplog, names, warning):
    grouped(tmp_path, names)
    assert warning in caplog.text


def test_authors_folders_may_be_given_one_by_one(tmp_path):
    grouped(tmp_path, ["Austen/Emma.txt", "Austen/Lady_Susan.txt", "Poe/Pym.txt"])
    grouping = group_by_author([tmp_path / "Austen", tmp_path / "Poe"])
    assert grouping.sentence() == "Authors, from the folders: Austen (2) and Poe (1)."


def test_a_table_wins_over_names_and_folders(tmp_path, caplog):
    names = ["X_1.txt", "old/b.txt", "c.txt", "d.txt"]
    table = (
        "Title;File name;Author\nOne;x_1;Brontë, Anne\nTwo;C:\\old\\b.txt;brontë, anne\n;c;\n;e;Poe"
    )
    assert grouped(tmp_path, names, table) == ["Brontë, Anne", "Brontë, Anne", None, None]
    assert "no file was read for e" in caplog.text


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("file,author\nother,A", "names none of the files"),
        ("file,author\nx/a,A\nx/a.txt,B", "two authors"),
        ("file,author\na,A", "could be"),
    ],
)
def test_a_table_that_does_not_settle_it_is_refused(tmp_path, table, message):
    with pytest.raises(InputError, match=message):
        grouped(tmp_path, ["x/a.txt", "y/a.txt"], table)
