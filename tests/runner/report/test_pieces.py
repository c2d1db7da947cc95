"""What all pages share: terms, the passage reader, Hebrew accents, links and print."""

import shutil
from pathlib import Path

import matplotlib as mpl
import pytest
from fontTools.ttLib import TTFont

from runner import attribute, distances, read
from runner.direct.quoting import quote, what_was_counted
from runner.report.page import _environment
from tasks.text.cleaning import Cleaning
from tests.browser import open_page
from tests.runner.direct.texts import write_book

ACCENTED, BARE = "נַחֲמ֥וּ עַמִּ֑י", "נַחֲמוּ עַמִּי"
PAGE = """{% extends "base.html" %}{% import "pieces.html" as pieces %}{% block content %}
{{ pieces.verdict("Probably two authors.", ["MCC 90, on the shelf.", name]) }}
<p>The MCC again, and a <dfn>surrogate</dfn>, explained here. Then surrogates.</p>
<table><thead><tr><th>FDR</th></tr></thead><tr><td>null</td></tr></table>
<p id="files">{{ pieces.files("a b#.csv") }}</p><p id="word">{{ hebrew }}</p>
<details><summary>More</summary><div class="scroll tall"><table id="links">
{% for at in range(60) %}<tr><td>{{ pieces.read("all", at, at) }}</td></tr>{% endfor %}
</table></div></details>
{{ pieces.reader(lists) }}{% endblock %}"""


@pytest.fixture(scope="module")
def url(tmp_path_factory):
    excerpts = [
        {"title": f"T{at}", "note": "long " * 30 * at, "lines": [["Isa 1:1", ACCENTED]] * (at + 1)}
        for at in range(60)
    ]
    excerpts[59] |= {"note": "", "edge": 40}
    html = _environment().from_string(PAGE)
    path = tmp_path_factory.mktemp("page") / "page.html"
    path.write_text(html.render(name="<p>x</p>", hebrew=ACCENTED, lists={"all": excerpts}))
    (path.parent / "a b#.csv").touch()
    return path.as_uri()


@pytest.fixture(scope="module")
def page(url):
    with open_page(url) as page:
        yield page
        assert page.errors == page.blocked == []


@pytest.mark.parametrize(("has_accents", "shown"), [(False, BARE), (True, ACCENTED)])
def test_hebrew_loses_only_accents_that_no_font_has(url, tmp_path, monkeypatch, has_accents, shown):
    file = shutil.copy(Path(mpl.get_data_path(), "fonts/ttf/DejaVuSans.ttf"), tmp_path)
    if has_accents:  # vowel points stand in for their shapes
        font = TTFont(file)
        for table in (table for table in font["cmap"].tables if 0x5B0 in table.cmap):
            table.cmap |= {at: table.cmap[0x5B0 + at % 8] for at in range(0x591, 0x5B0)}
        font.save(file)
    (tmp_path / "fonts.conf").write_text(
        f"<fontconfig><dir>{tmp_path}</dir><cachedir>{tmp_path}</cachedir></fontconfig>"
    )
    monkeypatch.setenv("FONTCONFIG_FILE", str(tmp_path / "fonts.conf"))
    with open_page(url) as page:
        page.click("summary")
        page.click("#links button")
        assert page.text_content("#word") == page.text_content("#reader .quoted") == shown
        assert page.is_visible("#no-accents") != has_accents


def test_a_term_is_explained_once_where_it_first_appears(page):
    assert page.locator(".terms dfn").all_text_contents() == ["MCC", "Shelf", "FDR"]
    assert page.locator("#verdict + .terms dfn").count() == 2
    assert page.locator(".terms + table").count() == 1
    assert page.locator("#verdict p").all_text_contents()[::2] == [
        "Probably two authors.",
        "<p>x</p>",
    ]


def test_a_file_is_a_link(page, url):
    assert page.evaluate("document.querySelector('#files a').href") == url.replace(
        "page.html", "a%20b%23.csv"
    )


def test_print_shows_a_folded_and_scrolling_table_whole(page):
    page.evaluate(
        """addEventListener("beforeprint", () => {
            window.unfolded = document.querySelector("details").open })"""
    )
    page.pdf()
    assert page.evaluate("[window.unfolded, document.querySelector('details').open]") == [1, 0]
    page.click("summary")
    hidden = "(box => box.scrollHeight - box.clientHeight)(document.querySelector('.tall'))"
    assert page.evaluate(hidden) > 500
    page.emulate_media(media="print")
    assert page.evaluate(hidden) == 0
    page.emulate_media(media="screen")


def test_the_reader_follows_the_keys_and_its_buttons_stay_put(page):
    page.evaluate("document.querySelector('details').open = true")
    focused = "document.activeElement.dataset.at"
    page.click("#links button")
    place = page.locator("#next").bounding_box()
    page.keyboard.press("ArrowRight")
    assert (page.text_content("#reader-title"), page.evaluate(focused)) == ("T1", "1")
    page.click("#next")
    assert page.locator("#next").bounding_box() == place
    number, words = (page.locator(f".line {part}").first for part in ("bdi", ".quoted"))
    assert number.text_content() == "Isa 1:1"
    assert number.bounding_box()["x"] > words.bounding_box()["x"]  # right to left
    page.keyboard.press("Escape")
    assert (page.is_visible("#reader"), page.evaluate(focused)) == (False, "2")
    page.locator("#links button").last.click()
    box, edge = (page.locator(name).bounding_box() for name in ("#reader-text", ".edge"))
    assert box["y"] + 50 < edge["y"] < box["y"] + box["height"] - 50


def test_a_plain_text_is_quoted_by_paragraphs(tmp_path):
    (tmp_path / "a.txt").write_text("One\ntwo.\n\nThree.\n")
    assert quote(read(tmp_path / "a.txt"), 0, 2) == [("1", "One\ntwo."), ("4", "Three.")]


def test_counts_say_what_they_are_of(shared):
    isaiah = read(shared / "editions/osis/Isa.xml", language="he", layer="lemma")
    assert quote(isaiah, 0, 0)[0].number == "Isa 1:1"
    assert what_was_counted([isaiah], Cleaning("none")).startswith(
        "Counts are of all lemmas. The edition divides words"
    )
    jude = read(shared / "editions/morphgnt/86-Jud-morphgnt.txt", language="grc", layer="lemma")
    assert what_was_counted([jude], Cleaning("capitals")).endswith("left without names.")


def test_the_pages_of_many_texts_say_what_was_counted(tmp_path):
    books = [write_book(tmp_path, name, 1000) for name in ("A_1", "A_2", "B_1", "B_2")]
    assert "left without names." in distances(books, entities="capitals")._repr_html_()
    page = attribute(books[0], candidates=books[1:])._repr_html_()
    assert "Counts are of all words." in page
