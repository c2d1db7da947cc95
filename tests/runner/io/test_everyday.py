"""What each everyday format leaves out, and what only looks like one."""

import base64

import pytest

from runner.io import limits
from runner.io.documents import open_document
from runner.io.read_as import ReadAs
from tasks.errors import InputError
from tests.runner.io import files


@pytest.fixture
def opened(tmp_path):
    def open_(content, name="a.txt", **read_as):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return open_document(path, ReadAs(**read_as), quiet=True)

    return open_


def run(text, properties=""):
    return f"<w:r><w:rPr>{properties}</w:rPr><w:t>{text}</w:t></w:r>"


def field(code, result):
    begin, separate, end = (
        f'<w:r><w:fldChar w:fldCharType="{step}"/></w:r>' for step in ("begin", "separate", "end")
    )
    return f"{begin}<w:r><w:instrText>IF</w:instrText></w:r>{code}{separate}{result}{end}"


HIDING = (
    '<w:style w:styleId="A"><w:rPr><w:vanish/></w:rPr></w:style>'
    '<w:style w:styleId="B"><w:basedOn w:val="A"/></w:style>'
    '<w:style w:styleId="C"><w:basedOn w:val="C"/></w:style>'
)
DOCX_BODY = (
    f"<w:p>{run('o')}\n {run('ne ')}{run('no', '<w:rStyle w:val=' + repr('B') + '/>')}"
    f"{field(field('', run('no')), run('two'))}<w:drawing><w:pct>40</w:pct></w:drawing></w:p>"
    f"<w:p><w:pPr><w:pStyle w:val='A'/></w:pPr>{run('no')}"
    f"{run('three', '<w:vanish w:val=' + repr('0') + '/>')}</w:p>"
)
MAIL = "From: Ann <ann@example.org>\nSubject: no\n"
SRT = "1\n00:00:01,000 --> 00:00:02,000\n"
ASS = (
    "[Script Info]\nTitle: no\n[V4+ Styles]\n[Events]\n"
    "Dialogue: 0,0:00:05.00,0:00:06.00,D,Bob,0,0,0,,three\n"
    "Comment: 0,0:00:00.00,0:00:01.00,D,,0,0,0,,no\n"
    "Dialogue: 0,0:00:01.00,0:00:02.00,D,Ann,0,0,0,,{\\i1}one,\\Ntwo\n"
)
VTT = (
    "WEBVTT no\nKind: no\n\nSTYLE\n::cue {}\n\nno\n00:01.000 --> 00:02.000 line:0\n"
    "<v.loud Ann><c.x>one</c> two</v>\n\nNOTE no\nno\n\n00:03.000 --> 00:04.000\n<v Bob>three"
)
MBOX = (
    f"From ann Mon Jan  1 10:00:00 2001\n{MAIL}\none two\n-- \nno\n\n"
    "From bob Mon Jan  1 11:00:00 2001\nFrom: Bob <bob@example.org>\nTo: no\n\n"
    "On 1 Jan 2001, Ann\n<ann@example.org> wrote:\n> no\n\nthree\n\n-----Original Message-----\nno"
)
ONE_TWO_THREE = [
    ("docx", files.bare_word(DOCX_BODY, HIDING)),
    ("docx", files.bare_word(DOCX_BODY, HIDING, strict=True)),
    (
        "odt",
        files.odt(
            "<text:tracked-changes><text:p>no</text:p></text:tracked-changes><text:h>one</text:h>"
            "<text:p>two<text:note><text:p>no</text:p></text:note><text:tab/>th<office:annotation>"
            "no</office:annotation>ree<text:span text:style-name='H'>no</text:span></text:p>",
            "<style:style style:name='H'>"
            "<style:text-properties text:display='none'/></style:style>",
        ),
    ),
    (
        "rtf",
        r"{\rtf1{\fonttbl{\f0 no;}}{\info{\title no}}{\header no}{\*\new no}{\listtext 1.}"
        r"\u111?n\'65{\footnote no}{\v no}{\deleted no}\tab{\field{\*\fldinst no}{\fldrslt two}}"
        "{\\pict\\bin2 }}}\\par\r\n{\\upr{no}{\\*\\ud{th\\-\r\nree}}}}",
    ),
    (
        "fb2",
        "<FictionBook><description>no</description><body><p>one<a type='note'>no</a></p><v>two</v>"
        "<v>three</v></body><body name='notes'><p>no</p></body><binary>no</binary></FictionBook>",
    ),
    ("epub", files.epub(["one <![CDATA[two]]><aside epub:type='rearnote'>no</aside>", "three"])),
    (
        "epub",
        files.epub(
            ["one<a id='r' href='n.xhtml#n'>1</a> two three", "<a href='c.xhtml#r'>1.</a> no"]
        ),
    ),
    ("subtitles", f"{SRT}{{\\an8}}<font color='red'>one</font>\n[no]\n{SRT}- ANN: two\n\nthree"),
    ("subtitles", VTT),
    (
        "subtitles",
        "WEBVTT\n\n00:01.000 --> 00:02.000\n \none<00:01.500><c> two</c>\n\n"
        "00:02.000 --> 00:02.010\none two\n \n\n00:02.010 --> 00:03.000\none two\nthree",
    ),
    ("subtitles", ASS),
    ("subtitles", "0:00:01.000,0:00:02.000\none two\n\n0:00:03.000,0:00:04.000\nthree"),
    ("subtitles", "{10}{20}{y:i}one|two\n{30}{40}three"),
    ("email", MBOX),
    ("email", f"{MAIL}Content-Type: text/plain; format=flowed; delsp=yes\n\none t \nwo three"),
    (
        "email",
        f"{MAIL}Content-Type: multipart/mixed; boundary=b\n\n--b\nContent-Type: text/html\n"
        "Content-Transfer-Encoding: base64\n\n"
        + base64.b64encode(b"one<br>two <div class=gmail_quote>no</div> three").decode()
        + "\n--b\nContent-Disposition: attachment\n\nno\n--b--",
    ),
    (
        "latex",
        "% no\n\\documentclass{book}\\title{no}\\newcommand{\\x}[2]{t#1}"
        "\\begin{document}\\maketitle"
        "\\section[no]{o% no\n  ne}\\label{no}\\x{wo}{no}\\footnote{no {no}}~\\citep[no]{no} $no$"
        "\\begin{equation}no\\end{equation}\\href{no}{\\mbox{th\\-ree}}\\end{document}no",
    ),
    (
        "alto",
        "<alto><Page><TopMargin><TextLine><String CONTENT='no'/></TextLine></TopMargin><PrintSpace>"
        "<TextLine><String CONTENT='one'/><String CONTENT='t'/><HYP CONTENT='¬'/></TextLine>"
        "<TextLine><String CONTENT='wo'/><String CONTENT='th' SUBS_TYPE='HypPart1' "
        "SUBS_CONTENT='three'/></TextLine></PrintSpace></Page><Page><PrintSpace><TextLine>"
        "<String CONTENT='ree'/></TextLine></PrintSpace></Page></alto>",
    ),
    (
        "hocr",
        "<div class='ocr_page'><p class='ocr_pageno'>no</p><span class='ocr_line'><b class="
        "'ocrx_word'>one</b><b class='ocrx_word'>t-</b></span></div><div class='ocr_page'>"
        "<span class='ocr_line'>wo three</span></div>",
    ),
    ("html-tags", "one<br/>t<i>wo</i> <!-- no --><a href=no>three</a>"),
]


@pytest.mark.parametrize(("format", "content"), ONE_TWO_THREE, ids=[f for f, _ in ONE_TWO_THREE])
def test_only_the_running_text_is_read_whatever_the_files_name(opened, format, content):
    document = opened(content)
    assert (document.format, document.words()) == (format, ["one", "two", "three"])


@pytest.mark.parametrize("content", [VTT, ASS, MBOX], ids=["vtt", "ass", "mbox"])
def test_speakers_and_senders_can_be_chosen(opened, content):
    assert opened(content, speaker="ann").words() == ["one", "two"]


def test_what_is_left_out_is_counted_by_its_kind(opened):
    assert opened(MBOX).left_out.keys() == {"signature", "quoted reply"}
    assert opened("a[^1] b^[c]\n\n[^1]: d e\n\nf", "a.md").words() == ["a", "b", "f"]


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        (rb"{\rtf1\ansicpg1251 \'ec\'e8\'f0}", "мир"),
        (rb"{\rtf1{\fonttbl{\f1\fcharset161 A;}}{\f1\'e3\'e7} \'e9}", "γη é"),
        (rb"{\rtf1\ansicpg932 \'95\\}", "表"),
        (rb"{\rtf1\uc2\u-10240??\u-8400\'3f\'3f}", "𐌰"),
        (f"{MAIL}Content-Type: text/plain; charset=koi8-r\n\nмир".encode("koi8-r"), "мир"),
        (f"{MAIL}Content-Type: text/plain; charset=iso-2022-jp\n\n雨".encode("iso-2022-jp"), "雨"),
        (rb"\section{caf\'e na\"{\i}ve stra\ss e gar\c{c}on}", "café naïve straße garçon"),
        ("{\\rtf1 \\u233?té ж}", "été ж"),
        (f"{MAIL}Content-Transfer-Encoding: quoted-printable \n\nca= \nf=C3=A9", "café"),
        (r"\section{a} \verb|%| \url{x%20} \new[k=v]{b}", "a b"),
    ],
    ids=range(10),
)
def test_each_formats_own_way_to_write_a_letter(opened, content, expected):
    assert " ".join(opened(content).words()) == expected


BODIES = [
    f"The {w} went by the har-\nbour and on to the ri-"
    for w in ["cat", "dog", "hen", "fox", "ox", "elk"]
]
HEADS = [
    "10 THE SALT ROAD",
    "THE FERRY 11",
    "12 THE SALT R0AD",
    "A LONG NIGHT 13",
    "14 THE SALT ROAD",
]


@pytest.mark.parametrize(
    ("heads", "between"),
    [
        ([*HEADS, "DAWN 15"], "\n\f"),
        ([*HEADS, "DAWN 15"], "\f"),
        ([f"Salt Road\n- {n} -" for n in range(6)], "\n\f\n"),
        ([f"{n} THE SALT ROAD" for n in range(6)], "\n\n"),
    ],
)
def test_running_heads_go_and_words_are_mended_across_them(opened, heads, between):
    pages = [f"{head}\n\nver {body}" for head, body in zip(heads, BODIES, strict=True)]
    document = opened(between.join(pages))
    assert document.words() == opened("ver " + "\nver ".join(BODIES)).words()
    last_line = between.join(pages).count("\n") + 1
    assert document.passages[-1].reference == str(last_line)


@pytest.mark.parametrize(
    "text",
    [
        "if a < b and c > d, or x <b and c> y",
        "puer<i> et <a> patre",
        "From: Anna\nTo: Ben\n\nCome home.",
        "From the hills they came.\nAt 10:30 --> 11:00 they ate.",
        "Type \\section{A} to begin.",
        "\f".join(f"CHAPTER {n}\nIt was {'very ' * n}late.\n" for n in range(1, 6)),
        "".join(f"Fable {n}\n\nA fox\nran off.\n\n" for n in range(1, 9)),
    ],
    ids=range(7),
)
def test_prose_that_only_looks_like_markup_is_plain(opened, text):
    assert opened(text).format == "plain"


DEEP = limits.MAX_NESTING + 2
DOUBLING = "".join(f"\\def\\{'a' * (n + 1)}{{\\{'a' * n}\\{'a' * n}}}" for n in range(1, 40))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("{\\rtf1 " + "{" * DEEP + "a" + "}" * DEEP + "}", "nests"),
        ("\\section{a}" + "{" * DEEP + "}" * DEEP, "nests"),
        ("\\section{a}" + "\\begin{quote}" * 2_000, "nests"),
        (files.odt("<text:span>" * DEEP + "</text:span>" * DEEP), "nests"),
        (f"\\documentclass{{a}}\\def\\a{{aa}}{DOUBLING}", "expands"),
        ("{\\rtf1 cut {short}", "braces"),
        ("{\\rtf1 closed} early}", "braces"),
        ("\\section{a}\\footnote{b c", "braces"),
        ("\\section{a} It cost $5.\n\nThen more.", "never closed"),
        (files.odt("", members={"META-INF/manifest.xml": "<encryption-data/>"}), "encrypted"),
    ],
    ids=range(10),
)
def test_refusals(opened, content, cause):
    with pytest.raises(InputError, match=rf"a\.txt.*{cause}"):
        opened(content)
