"""Download The Federalist, and save each paper under its author's name, for docs/tutorial.md.

The authors are as Mosteller and Wallace have them. The three joint papers are left out.
"""

import os
import re
from pathlib import Path

import requests

MIRROR = os.environ.get("RUNNER_GUTENBERG_MIRROR", "https://gutenberg.pglaf.org").rstrip("/")
NUMBERS = {
    "known/Jay_": [2, 3, 4, 5, 64],
    "known/Madison_": [10, 14, *range(37, 49)],
    "disputed/no": [*range(49, 59), 62, 63],
    "": [18, 19, 20],
}
# Editions number the papers in Arabic or Roman numerals, on the heading's line or the next.
HEADING = re.compile(r"^ *(?:THE )?FEDERALIST\.?\s+No\. *(\d+|[IVXL]+)\.? *$", re.MULTILINE)
BODY = re.compile(
    r"To the People of the State of New.York[:.,]?(.+?)(?:^ *PUBLIUS|\Z)", re.S | re.M
)
ROMAN = {"I": 1, "V": 5, "X": 10, "L": 50}


def number_of(numeral: str) -> int:
    if numeral.isdigit():
        return int(numeral)
    values = [ROMAN[letter] for letter in numeral]
    return sum(v if v >= max(values[at:]) else -v for at, v in enumerate(values))


def main() -> None:
    answer = requests.get(f"{MIRROR}/cache/epub/18/pg18.txt", timeout=60)
    answer.raise_for_status()
    _, *pieces = HEADING.split(answer.content.decode().replace("\r\n", "\n"))
    bodies = zip(map(number_of, pieces[::2]), map(BODY.search, pieces[1::2]), strict=True)
    papers = {number: body[1] for number, body in bodies if body}
    if missing := sorted({*range(1, 86)} - {*papers}):
        raise SystemExit(f"The edition has changed: papers {missing} were not found.")
    for number, paper in papers.items():
        if name := next((n for n, own in NUMBERS.items() if number in own), "known/Hamilton_"):
            path = Path("federalist", f"{name}{number}.txt")
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(paper.strip() + "\n", encoding="utf-8")
    print("Saved 70 signed papers in federalist/known, and 12 in federalist/disputed.")


if __name__ == "__main__":
    main()
