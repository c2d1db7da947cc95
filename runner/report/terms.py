"""Explain each technical term on a page, beside the place where it first appears."""

import re

# Each term's name, the pattern that finds it, and what it means.
TERMS = {
    "p": (
        r"\bp (?:=|&lt;|is\b)",
        "How often chance alone does this well. A result is called significant if that is at most "
        "1 time in 20, or 0.05.",
    ),
    "MCC": (
        r"\bMCC\b",
        "How well a split that was made blindly, from the words alone, matches the split under "
        "test. 50 is no match, and 100 is a perfect one.",
    ),
    "Null": (
        r"\b[Nn]ulls?\b",
        "A recipe for chance: it makes random results, which the real one must beat.",
    ),
    "Surrogate": (
        r"\b[Ss]urrogates?\b",
        "A random labelling of the text, made to see how well chance can do.",
    ),
    "FDR": (
        r"\bFDR\b|\b[Cc]orrected p\b",
        "The false discovery rate. Among many tests some pass by luck, so each p is raised, or "
        "corrected, to allow for their number.",
    ),
    "Shelf": (
        r"\b[Ss]hel(?:f|ves)\b",
        "Statistics of books whose authors are known. They show what is usual for one author, and "
        "what for two.",
    ),
    "Likelihood ratio": (
        r"\b[Ll]ikelihood ratios?\b",
        "How many times more usual a result is for one author than for two. 1 is no evidence "
        "either way.",
    ),
    "AUC": (
        r"\bAUC\b",
        "The chance that a pair by two authors scores as more different than a pair by one. 1 is "
        "perfect, and 0.5 is guessing.",
    ),
}

# Users' text has no "<" left, so only a template's own tags can match.
_BLOCK = re.compile(
    r'<(script|style)\b.*?</\1>|<div class="finding".*?</div>|<(p|figure|table)\b.*?</\2>',
    re.DOTALL,
)
_NOT_PROSE = re.compile(r"<(code|bdi|td)\b.*?</\1>|<[^>]*>", re.DOTALL)
_DEFINED = re.compile(r"<dfn>(.*?)</dfn>")


def explain_terms(html: str) -> str:
    """Add the meanings after a paragraph, figure or verdict box, and before a table.

    A block that explains a term itself says so with `<dfn>`.
    """
    pending = dict(TERMS)

    def explained(block: re.Match[str]) -> str:
        if block[1] or not pending:
            return block[0]
        prose, lines = _NOT_PROSE.sub(" ", block[0]), []
        own = " ".join(f"{name} is" for name in _DEFINED.findall(block[0]))
        for name, (pattern, meaning) in list(pending.items()):
            if re.search(pattern, own):
                del pending[name]
            elif re.search(pattern, prose):
                del pending[name]
                lines.append(f"<div><dfn>{name}</dfn>: {meaning}</div>")
        note = f'<aside class="terms">{"".join(lines)}</aside>' if lines else ""
        return note + block[0] if block[2] == "table" else block[0] + note

    return _BLOCK.sub(explained, str(html))
