"""From bytes to text."""


def decode(data: bytes, *, name: str, encoding: str | None = None, language: str = "en") -> str:
    try:
        return data.decode(encoding or "utf-8-sig")
    except UnicodeDecodeError:
        return data.decode("cp1252")
