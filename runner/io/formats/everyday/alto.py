"""ALTO, the OCR of libraries: the print space of each page, without its margins."""

from collections.abc import Iterator

from runner.io.formats.everyday.furniture import RUNNING_HEAD, page_passages
from runner.io.formats.trees import Element, local_name, source_xml
from runner.io.passage import Passage
from runner.io.source import Source

_MARGINS = {
    **dict.fromkeys(("TopMargin", "BottomMargin"), RUNNING_HEAD),
    **dict.fromkeys(("LeftMargin", "RightMargin", "InnerMargin", "OuterMargin"), "note"),
}


def read(source: Source) -> Iterator[Passage]:
    pages = []
    files = (source, *source.later_pages)
    for page in (page for file in files for page in source_xml(file).iter("{*}Page")):
        lines: list[str] = []
        for area in page:
            found = [_line_text(line) for line in area.iter("{*}TextLine")]
            if kind := _MARGINS.get(local_name(area)):
                yield Passage(" ".join(found), kind=kind)
            else:
                lines += found
        pages.append(lines)
    yield from page_passages(pages)


def _line_text(line: Element) -> str:
    words = []
    for element in line:
        tag = local_name(element)
        if tag == "String":
            words.append(element.get("CONTENT", ""))
            if element.get("SUBS_TYPE") == "HypPart1":
                # The file gives the whole word, so it knows whether the hyphen belongs to it.
                head = words[-1].rstrip("-¬\xad⸗")
                whole = element.get("SUBS_CONTENT")
                if whole:
                    return " ".join([*words[:-1], head + ("-" if f"{head}-" in whole else "\xad")])
                words[-1] = f"{head}-"
        elif tag == "HYP" and words:
            words[-1] = words[-1].rstrip("-¬\xad⸗") + "-"
    return " ".join(words)
