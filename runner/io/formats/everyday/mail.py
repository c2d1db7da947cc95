"""E-mail, one message or an mbox: what each sender wrote, without quotations and signature."""

import email
import email.policy
import email.utils
import re
from collections.abc import Iterator
from dataclasses import replace
from email.message import EmailMessage

from runner.io.formats.everyday.html import html_passages, parse_html
from runner.io.passage import TEXT, Passage
from runner.io.source import Source
from tasks.text.characters import unify_line_ends

_QUOTED = "quoted reply"
_SIGNATURE_LINES = 6
_SEPARATOR = re.compile(rb"^From \S.*\d\d:\d\d.*\n(?=[\w-]+:)", re.M)
# An editor or a gateway may add spaces to a line, and Python then leaves the body encoded.
_PADDING = re.compile(rb"(^Content-Transfer-Encoding: *[\w-]+|=)[ \t]+$", re.M | re.I)
_SIGNATURE = re.compile(
    r"^(?:-- ?|Sent from my [\w ]{1,30}|Get Outlook for \w+.*|_{20,}\n.* mailing list)$", re.M
)
# Below these, everything is someone else's.
_EARLIER_MESSAGE = re.compile(
    r"^ *(?:-{2,} ?(?:Original Message|Forwarded (?:message|by)|Ursprüngliche Nachricht"
    r"|Message d'origine|Mensaje original|Weitergeleitete Nachricht).*|Begin forwarded message:"
    r"|\*?(?:From|Von|De|Da|Van) ?:.*\n+ *\*?"
    r"(?:Sent|Date|To|Gesendet|Envoyé|Enviado(?: el)?|Inviato|Verzonden) ?:.*)$",
    re.M | re.I,
)
_ATTRIBUTION = re.compile(
    r"^(?:(?:On|Am|Le|El|Il|Op) .*\d.*\n)?(?=.*(?:@|\d:\d\d|\b(?:wrote|writes|schrieb|écrit"
    r"|escribió|scritto|schreef|пишет)\b)).{0,200}: *\n\s*(?=>)",
    re.M,
)
_QUOTED_LINE = re.compile(r"^ {0,3}>.*", re.M)
_HTML_KINDS = {
    _QUOTED: "//blockquote[@type='cite'] | //*[contains(@class, 'gmail_quote') or "
    "contains(@class, 'yahoo_quoted') or contains(@class, 'moz-cite-prefix')]",
    "signature": "//*[contains(@class, 'gmail_signature') or contains(@class, 'moz-signature') or "
    "@id='Signature']",
}


def read(source: Source) -> Iterator[Passage]:
    data = source.data.removeprefix(b"\xef\xbb\xbf")
    if b"\0" in data[:100]:  # saved as UTF-16
        data = source.text.encode()
    data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n").lstrip()
    data = _PADDING.sub(rb"\1", data)
    in_mbox = bool(_SEPARATOR.match(data))
    for number, raw in enumerate(_SEPARATOR.split(data)[1:] if in_mbox else [data], 1):
        raw = re.sub(rb"(?m)^>(?=From )", b"", raw) if in_mbox else raw
        message = email.message_from_bytes(raw, policy=email.policy.default)
        sender = _sender(message)
        for kind, text in _parts(message, source, f"{source.name} (message {number})"):
            yield Passage(text, f"message {number}", kind, sender)


def _sender(message: EmailMessage) -> dict[str, str]:
    # Python's strict parser of addresses fails on some that real archives hold.
    header = next((value for key, value in message.raw_items() if key.lower() == "from"), "")
    name, address = (
        str(email.policy.default.header_factory("Name", part))
        for part in email.utils.parseaddr(" ".join(header.split()).replace(" at ", "@"))
    )
    return {"speaker": name or address, "who": address}


def _parts(message: EmailMessage, source: Source, name: str) -> Iterator[tuple[str, str]]:
    body = message.get_body(("plain", "html"))
    if body is None:
        return
    data, read_as = body.get_payload(decode=True), source.read_as
    assert isinstance(data, bytes)
    charset = body.get_content_charset()
    # These two are all ASCII bytes, so they would pass for UTF-8.
    encoding = charset if (charset or "").startswith(("iso-2022", "utf-7")) else read_as.encoding
    part = replace(source, name=name, data=data, read_as=replace(read_as, encoding=encoding))
    text = unify_line_ends(part.decode(charset))
    if body.get_content_subtype() == "html":
        root = parse_html(text, name)
        for kind, path in _HTML_KINDS.items():
            for element in root.xpath(path):
                yield kind, " ".join(element.itertext())
                element.clear(keep_tail=True)
        text = "\n\n".join(p.text for p in html_passages(root, name) if p.kind == TEXT)
    elif str(body.get_param("format")).lower() == "flowed":
        text = _unwrap(text, str(body.get_param("delsp")).lower() == "yes")
    yield from _own_words(text)


def _unwrap(text: str, delete_space: bool) -> str:
    """In flowed text, a space at a line's end means that the line goes on."""
    return re.sub(r"(?m)^(?!>|-- $)(.*) \n(?!>|$)", r"\1" if delete_space else r"\1 ", text)


def _own_words(text: str) -> Iterator[tuple[str, str]]:
    if earlier := _EARLIER_MESSAGE.search(text):
        yield _QUOTED, text[earlier.start() :]
        text = text[: earlier.start()]
    for pattern in (_ATTRIBUTION, _QUOTED_LINE):
        yield _QUOTED, " ".join(pattern.findall(text)).replace(">", " ")
        text = pattern.sub("", text)
    for mark in _SIGNATURE.finditer(text):
        # Two hyphens without the space may be a rule in the text, so only a few lines may follow.
        if mark[0] != "--" or text[mark.end() :].strip().count("\n") < _SIGNATURE_LINES:
            yield "signature", text[mark.start() :]
            text = text[: mark.start()]
            break
    yield TEXT, text
