import io
import random

import docx
import pypdf
import pytest
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls

from runner.io import limits
from runner.io.documents import open_document
from runner.io.folders import list_documents
from runner.io.masks import resolve_masks
from runner.io.read_as import ReadAs
from tasks.errors import InputError
from tasks.text.cleaning import Cleaning, clean
from tests.runner.io import files
from tests.tasks.text.samples import SAMPLES

PARAGRAPHS = [SAMPLES[language] for language in ("en", "fr", "ru", "el")]
FORMATS = {
    "Mon récit.TXT": lambda texts: "\r\n\r\n".join(texts).encode("utf-16"),
    "a.md": lambda texts: "\n\n".join(f"> **{text}**" for text in texts),
    "a.html": files.html,
    "page saved as.txt": lambda texts: files.html(texts).encode("utf-16"),
    "a.xml": lambda texts: files.tei("".join(f"<p>{text}</p>" for text in texts)),
    "a.docx": files.word,
    "a.epub": files.epub,
    "a.pdf": files.pdf,
}


@pytest.fixture
def save(tmp_path):
    def write(name, content):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write


def words(path):
    return " ".join(open_document(path, ReadAs(), quiet=True).words())


def lines(path):
    passages = open_document(path, ReadAs(), quiet=True).passages
    return {int(each.reference): " ".join(clean(each.text, Cleaning())) for each in passages}


def refusal(path):
    with pytest.raises(InputError) as caught:
        words(path)
    assert str(path) in str(caught.value)
    return str(caught.value).replace(str(path), "")


@pytest.mark.parametrize("name", FORMATS)
def test_every_format_gives_the_words_of_the_plain_text(save, name):
    path = save(name, FORMATS[name](PARAGRAPHS))
    assert words(path).split() == clean(" ".join(PARAGRAPHS), Cleaning())


@pytest.mark.parametrize("name", ["a.docx", "a.epub", "a.pdf", "a.xml"])
def test_a_file_cut_short_is_refused(save, name):
    content = FORMATS[name](PARAGRAPHS)
    assert refusal(save(name, content[: len(content) // 2]))


def test_markdown_loses_its_markup_and_keeps_its_lines(save):
    source = (
        "---\ntitle: Draft\n---\n# One\n\n1. un*believ*able [link](http://a.example)[^1]\n"
        "   next ![alt](x.png) &amp; <b>b</b>old\n\n<!-- to do -->\n\n```py\ncode\n```\n"
        "\n| a | b |\n|---|---|\n| c | d |\n"
    )
    assert lines(save("a.md", source)) == {
        4: "one",
        6: "unbelievable link",
        7: "next bold",
        12: "code",
        15: "a b",
        17: "c d",
    }


def test_html_reads_as_a_browser_shows_it(save):
    source = (
        "<style>p{}</style><nav>menu</nav><p><span>D</span>rop<sup>1</sup> caf&eacute;<br>line"
        "<!-- no --><span class=pagenum>[7]</span><p hidden>no<p>exam-\nple<script>no</script>"
        "<table><tr><td>a<td>b</table></body></html><p>after"
    )
    assert words(save("a.htm", source)) == "drop café line example a b after"


def test_deeply_nested_html_is_whole_or_refused(save):
    assert words(save("a.html", "<font>a " * 1_000)).split() == ["a"] * 1_000
    assert "to its end" in refusal(save("b.html", "<font>a " * 5_000))


def test_a_declared_encoding_settles_the_code_page(save):
    assert words(save("a.html", '<meta charset="koi8-r"><p>мир'.encode("koi8-r"))) == "мир"
    declared = files.tei("<p>γη</p>").replace('"1.0"', '"1.0" encoding="ISO-8859-7"')
    assert words(save("a.xml", declared.encode("iso8859-7"))) == "γη"


def test_tei_gives_one_reading(save):
    body = """<p>t<choice>
        <sic>eh</sic> <corr>he</corr> </choice> <app><rdg>no</rdg><lem>lem</lem></app>
        <note>no</note><del>no</del> bro-
        <lb break="no"/>ken<lb/>line pa<pb break="no"/><fw>12</fw>
        ge</p><lg><l>one</l><l>two</l></lg><s><w>x</w><w>y</w></s>"""
    assert words(save("a.xml", files.tei(body))) == "the lem broken line page one two x y"


def test_entities_declared_as_text_are_read(save):
    doctype = '<!DOCTYPE TEI SYSTEM "absent.dtd" [<!ENTITY name "Zo&#235;">]>'
    assert words(save("a.xml", files.tei("<p>&name; caf&eacute;s</p>", doctype))) == "zoë cafés"


def test_xml_entities_are_never_fetched(save, server):
    for source in (save("local.txt", "fetched").as_uri(), f"{server.url}/entity"):
        doctype = f'<!DOCTYPE TEI [<!ENTITY outside SYSTEM "{source}">]>'
        assert "never fetched" in refusal(save("a.xml", files.tei("<p>&outside;</p>", doctype)))
        include = f'<include xmlns="http://www.w3.org/2001/XInclude" href="{source}"/>'
        assert "never fetched" in refusal(save("a.xml", files.tei(include)))
    for source in (save("local.dtd", '<!ENTITY e "fetched">').as_uri(), f"{server.url}/dtd"):
        doctype = f'<!DOCTYPE TEI SYSTEM "{source}" [<!ENTITY % p SYSTEM "{source}"> %p;]>'
        assert "never fetched" in refusal(save("a.xml", files.tei("<p>&e;</p>", doctype)))
    assert server.paths == []


def test_nested_entities_are_refused(save):
    levels = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(9))
    assert refusal(save("a.xml", files.tei("&e9;", f'<!DOCTYPE TEI [<!ENTITY e0 "a">{levels}]>')))


def test_docx_with_tracked_changes_and_a_table(save):
    document = docx.Document()
    paragraph = document.add_paragraph("one\tsp")
    paragraph.add_run("lit ").bold = True
    paragraph.add_run("hidden").font.hidden = True
    for change in (
        "ins><w:r><w:t>new</w:t></w:r></w:ins",
        "del><w:r><w:delText>old</w:delText></w:r></w:del",
    ):
        paragraph._p.append(parse_xml(f"<w:{change[:3]} {nsdecls('w')}{change[3:]}>"))
    document.add_table(1, 1).cell(0, 0).text = "cell"
    document.add_paragraph("last")
    assert words(save("a.docx", files.saved(document))) == "one split new cell last"


def test_pdf_loses_running_heads_and_mends_words_across_pages(save):
    bodies = ["first line\nthen an exam-", "ple here\nand more", "third page\nits end"]
    pages = [f"THE FERRY\n{body}\n{number}" for number, body in enumerate(bodies, 1)]
    expected = "first line then an example here and more third page its end"
    assert words(save("a.pdf", files.pdf(pages))) == expected


def test_a_pdf_with_a_few_scanned_pages_is_read_with_a_warning(opened):
    document = opened(files.pdf(["one", None, "two"]))
    assert document.words() == ["one", "two"]
    assert len(document.warnings) == 1 and "1 of 3 pages" in document.warnings[0]


def encrypted_pdf(password):
    writer, data = pypdf.PdfWriter(io.BytesIO(files.pdf(["some words"]))), io.BytesIO()
    writer.encrypt(password, "owner")
    writer.write(data)
    return data.getvalue()


def test_a_pdf_that_only_restricts_copying_is_read(save):
    assert words(save("a.pdf", encrypted_pdf(""))) == "some words"


DRM = '<encryption><CipherReference URI="book/part%201.xhtml"/></encryption>'


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("a.txt", lambda: b"", "empty"),
        ("a.txt", lambda: "\ufeff \r\n* * *", "empty"),
        ("a.docx", lambda: b"", "empty"),
        ("a.docx", lambda: files.word([]), "empty"),
        ("a.html", lambda: "<!-- nothing -->", "empty"),
        ("a.txt", lambda: random.Random(0).randbytes(500), "binary"),
        ("a.txt", lambda: b"I do not \0think so.\n", "binary"),
        ("a.txt", lambda: b"\x89PNG\r\n", "scan"),
        ("a.pdf", lambda: files.pdf([None, None]), "scan"),
        ("a.pdf", lambda: files.pdf(["Digitised by a library", None, None]), "scan"),
        ("a.pdf", lambda: encrypted_pdf("secret"), "encrypted"),
        ("a.epub", lambda: files.epub(["a"], {"META-INF/encryption.xml": DRM}), "encrypted"),
        ("a.doc", lambda: b"\xd0\xcf\x11\xe0\xa1\xb1", "legacy .doc"),
        ("a.xml", lambda: "<rows><row>a</row></rows>", "not TEI"),
    ],
)
def test_refusals_name_the_file_and_the_cause(save, name, content, cause):
    assert cause in refusal(save(name, content()))


def test_absent_files_and_folders_are_refused(tmp_path):
    assert "does not exist" in refusal(tmp_path / "absent.txt")
    assert "no documents" in refusal(tmp_path)


def test_limits(save, monkeypatch):
    huge = save("huge.txt", "")
    with huge.open("wb") as file:
        file.truncate(limits.MAX_FILE_BYTES + 1)
    assert "limit of 100 MB" in refusal(huge)
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", 10_000)
    assert "unpacks" in refusal(save("a.epub", files.epub(["a " * 10_000])))
    monkeypatch.setattr(limits, "MAX_MARKUP_TAGS", 50)
    assert "tags" in refusal(save("a.html", "<p>a" * 51))


def test_each_word_stays_on_its_line(save):
    path = save("a.txt", "\r\none in-\r\ncompre-\r\nhensible two\fthree\r\nfour")
    assert lines(path) == {2: "one incomprehensible", 4: "two three", 5: "four"}


def test_a_folder_lists_its_documents_in_natural_order(save, tmp_path):
    wanted = ["ch 2.TXT", "Ch 10.md", "Émile.doc", "Vol. 1"]
    for name in [*reversed(wanted), ".hidden.txt", "~$lock.docx", "Thumbs.db", "cover.jpg"]:
        save(name, "words")
    (tmp_path / "drafts").mkdir()
    assert [path.name for path in list_documents(tmp_path)] == wanted
    assert list_documents(tmp_path / "Vol. 1") == [tmp_path / "Vol. 1"]
    for path, cause in (("drafts", "no documents"), ("absent", "does not exist")):
        with pytest.raises(InputError, match=cause):
            list_documents(tmp_path / path)


def test_masks_without_a_list_are_named_in_one_warning(caplog):
    assert resolve_masks(["pronouns", "titles"], language="eo") == ()
    (warning,) = caplog.messages
    assert "no list of pronouns or titles for the language 'eo'" in warning


def test_a_word_list_is_cleaned_like_a_text(save, tmp_path):
    save("mine.txt", "# names\r\nZoë, Ma’am  # twice\r\n\r\nAda\r\n".encode("utf-16"))
    assert resolve_masks([str(tmp_path / "mine.txt")], language="en") == ("ada", "maam", "zoë")
    assert {"ada", "thou", "mrs"} < set(
        resolve_masks(["pronouns", "titles", str(tmp_path / "mine.txt")], language="en")
    )
    with pytest.raises(InputError, match="pronouns, titles"):
        resolve_masks(["pronoun"], language="en")
