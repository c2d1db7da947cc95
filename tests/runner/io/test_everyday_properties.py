"""Any text gives the same words in every format, and no damage ends in a traceback."""

import email.message
import html
import random
import re

import pytest

from runner.io.detection import find_format
from runner.io.read_as import ReadAs
from runner.io.selection import select
from runner.io.source import Source
from tasks.errors import InputError
from tasks.text.cleaning import Cleaning, clean
from tests.runner.io import files
from tests.runner.io.test_everyday import ONE_TWO_THREE
from tests.tasks.text.samples import SAMPLES

WORDS = [
    *" ".join(SAMPLES.values()).split(),
    *["1848", "a&b", "5%", "{x}", "𐌰𐌱", "don't", "a_b"],
] + ["<", "$"] * 9


def rtf_text(text):
    units = re.findall(b"..", text.encode("utf-16-le"), re.S)
    numbers = (int.from_bytes(unit, "little", signed=True) for unit in units)
    return "".join(chr(n) if 32 <= n < 92 else f"\\u{n}?" for n in numbers)


def mail(texts):
    message = email.message.EmailMessage()
    message["From"] = "ann@example.org"
    message.set_content("\n\n".join(texts), cte="quoted-printable")
    return message.as_bytes()


def each(form, texts, escape=html.escape):
    return "".join(form.replace("@", escape(text)) for text in texts)


def latex_text(text):
    return re.sub(r"[&%{}_$#]", r"\\\g<0>", text)


WRITERS = {
    "rtf": lambda texts: "{\\rtf1 " + each("{\\i @}\\par\n", texts, rtf_text) + "}",
    "odt": lambda texts: files.odt(each("<text:p>@</text:p>", texts)),
    "docx": lambda texts: files.bare_word(each("<w:p><w:r><w:t>@</w:t></w:r></w:p>", texts)),
    "fb2": lambda texts: f"<FictionBook><body>{each('<p>@</p>', texts)}</body></FictionBook>",
    "subtitles": lambda texts: each("7\n00:00:01,000 --> 00:00:02,000\n<i>@</i>\n\n", texts, str),
    "email": mail,
    "latex": lambda texts: "\\begin{document}" + each("\\emph{@}\n\n", texts, latex_text),
    "alto": lambda texts: (
        "<alto><Page><PrintSpace>"
        + each('<TextLine><String CONTENT="@"/></TextLine>', texts)
        + "</PrintSpace></Page></alto>"
    ),
    "hocr": lambda texts: each("<span class='ocr_line'>@</span>", texts),
    "html-tags": lambda texts: each("<b>@</b><br>", texts),
}


def opened(content):
    source = Source("a", content.encode() if isinstance(content, str) else content, ReadAs())
    return select(source, find_format(source), "a")


@pytest.mark.parametrize("format", WRITERS)
def test_a_text_gives_its_words_in_every_format(format):
    rng = random.Random(0)
    for _ in range(15):
        texts = [
            " ".join(rng.choices(WORDS, k=rng.randint(2, 30))) for _ in range(rng.randint(1, 5))
        ]
        document = opened(WRITERS[format](texts))
        assert (document.format, document.words()) == (format, clean(" ".join(texts), Cleaning()))


@pytest.mark.parametrize(
    "format", ["rtf", "subtitles", "email", "latex", "alto", "hocr", "html-tags"]
)
def test_a_damaged_file_is_read_or_refused_for_a_stated_cause(format):
    rng = random.Random(0)
    sound = [content for name, content in ONE_TWO_THREE if name == format]
    for _ in range(100):
        content = rng.choice(sound)
        start, end, at = (rng.randrange(len(content)) for _ in range(3))
        try:
            opened(content[:at] + content[start:end] + content[at + rng.randrange(4) :])
        except InputError as error:
            assert not isinstance(error.__cause__, LookupError | TypeError | AttributeError)
