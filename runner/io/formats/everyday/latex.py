"""LaTeX: the prose of the document's body, without notes, citations and formulas."""

import re
from collections.abc import Iterator, Sequence
from typing import Any

from pylatexenc import latex2text, latexwalker, macrospec

from runner.io.formats.everyday import latex_commands as commands
from runner.io.limits import MAX_MACRO_CHARACTERS, check_markup_count, check_nesting
from runner.io.passage import Passage
from runner.io.source import Source
from tasks.errors import InputError
from tasks.text.characters import unify_line_ends

# In these, a % or a brace is only itself.
_LITERAL = re.compile(r"(?:(?<=\\url\{)|(?<=\\href\{))[^{}\n]*|\\verb\*?([^\sA-Za-z]).*?\1")
_COMMENT = re.compile(r"(\\.)|%.*(?:\n[ \t]*+(?!\n))?")
_NAMES_SET_ASIDE = "|".join(map(re.escape, commands.ENVIRONMENTS_SET_ASIDE))
# Cut before parsing, since what stands in these need not be LaTeX.
_NO_PROSE = re.compile(
    rf"\\begin\{{({_NAMES_SET_ASIDE})\}}.*?(?:\\end\{{\1\}}|\Z)|\\iffalse\b.*?(?:\\fi\b|\Z)",
    re.S,
)
_DEFINITION = re.compile(
    r"\\(?:(?:new|renew|provide)command\*?\s*\{?|def\s*)\\([A-Za-z]+)\}?\s*(?:\[(\d)\]|(?:#(\d))+)?\s*(?=\{)"
)
# TeX's own commands take their arguments without braces.
_UNBRACED = re.compile(
    r"\\def\s*\\\w+(?:#\d)*\s*\{(?:[^{}]|\{[^{}]*\})*+\}"
    r"|\\(?:[hv]skip|kern|par(?:indent|skip))\s*=?\s*-?[\d.]+\s*(?:pt|em|ex|cm|mm|in)"
)
_SETTINGS = re.compile(r"(\\[A-Za-z]+\*?|\\begin\{\w+\})\[[\w ,]+=[^\[\]\n]*\]")
_INCLUDED = re.compile(r"\\(?:input|include|subfile)\s*\{([^{}]*)\}")
_ASIDE = {name: kind for kind, names in commands.SET_ASIDE.items() for name in names}
_ARGUMENTS = {
    **{name: spec for names in commands.SET_ASIDE.values() for name, spec in names.items()},
    **commands.SILENT | commands.HEADINGS | commands.WRAPPERS | commands.LEADERS,
    "lettrine": "[{{",
}


def read(source: Source) -> Iterator[Passage]:
    name = source.name
    text = _LITERAL.sub(" ", unify_line_ends(source.text))
    text = _COMMENT.sub(lambda comment: comment[1] or "", text)
    check_markup_count(text.count("\\") + text.count("{"), name)
    body = text.partition("\\end{document}")[0].split("\\begin{document}", 1)[-1]
    for cut in _NO_PROSE.finditer(body):
        yield Passage(cut[0], kind=commands.ENVIRONMENTS_SET_ASIDE.get(cut[1], "comment"))
    body = _UNBRACED.sub(" ", _NO_PROSE.sub(" ", body))
    body = _SETTINGS.sub(r"\1", body)
    if included := _INCLUDED.findall(body):
        source.warn(
            f"{name} includes {', '.join(included[:5])}, and other files are never fetched. "
            "Name their folder instead."
        )
    _check_braces(body, name)
    typesetter = _Typesetter(text, name)
    prose = typesetter.text(typesetter.walker(body).get_latex_nodes()[0])
    yield from (Passage(part) for part in re.split(r"\n\s*\n", prose) if part.strip())
    yield from typesetter.aside


def _check_braces(body: str, name: str) -> None:
    """An open brace would take the rest of the text into a note, in silence."""
    depth = 0
    for brace in re.findall(r"\\.|[{}]", body):
        depth += (brace == "{") - (brace == "}")
        check_nesting(depth, name)
        if depth < 0:
            break
    if depth:
        raise InputError(f"{name} is not whole LaTeX: its braces do not match. Repair it.")


class _Typesetter:
    """Turns parsed LaTeX into text, with the commands that the file itself defines."""

    def __init__(self, text: str, name: str) -> None:
        self.name = name
        self.aside: list[Passage] = []
        self.defined: dict[str, str] = {}
        self.symbols = latex2text.LatexNodes2Text()
        definitions = [d for d in _DEFINITION.finditer(text) if d[1] not in _ARGUMENTS]
        own = {d[1]: "{" * int(d[2] or d[3] or 0) for d in definitions}
        self.context = latexwalker.get_default_latex_context_db()
        self.context.add_context_category(
            "prose",
            [macrospec.MacroSpec(*spec) for spec in (own | _ARGUMENTS).items()],
            [macrospec.EnvironmentSpec(*spec) for spec in commands.ENVIRONMENTS.items()],
            prepend=True,
        )
        walker = self.walker(text)
        for definition in definitions:
            # Expanded once, here, so that no command can call itself.
            group = walker.get_latex_braced_group(definition.end())[0]
            self.defined[definition[1]] = self._limited(self.text([group]))
        self.aside.clear()

    def walker(self, text: str) -> Any:
        return latexwalker.LatexWalker(text, self.context, tolerant_parsing=True)

    def text(self, nodes: Sequence[Any]) -> str:
        pieces: list[str] = []
        previous = None
        for node in filter(None, nodes):
            # Two groups in a row are the arguments of a command that is unknown here.
            if isinstance(node, latexwalker.LatexGroupNode) and isinstance(previous, type(node)):
                pieces.append(" " * (len(pieces[-1]) > 1))
            pieces.append(self._node(node))
            previous = node
        return "".join(pieces)

    def _node(self, node: Any) -> str:
        if isinstance(node, latexwalker.LatexCharsNode):
            return str(node.chars)
        if isinstance(node, latexwalker.LatexGroupNode):
            return self.text(node.nodelist)
        if isinstance(node, latexwalker.LatexEnvironmentNode):
            return f"\n\n{self.text(node.nodelist)}\n\n"
        if isinstance(node, latexwalker.LatexMacroNode):
            return self._command(node)
        if isinstance(node, latexwalker.LatexMathNode):
            formula = node.latex_verbatim()
            if "\n\n" in formula or not formula.endswith(node.delimiters[1]):
                raise InputError(
                    f"{self.name} has a formula that is never closed: {formula[:30]!r}. "
                    "Write a dollar sign as \\$."
                )
            self.aside.append(Passage(formula, kind="formula"))
            return " "
        return str(self.symbols.node_to_text(node))

    def _command(self, node: Any) -> str:
        name = node.macroname
        if name in commands.SILENT:
            return " " * (name[0].isalpha() and name not in ("index", "label", "relax", "protect"))
        arguments = [self.text([each]) for each in getattr(node.nodeargd, "argnlist", ())] or [""]
        if name in _ASIDE:
            self.aside.append(Passage(arguments[-1], kind=_ASIDE[name]))
            return " "
        if name in commands.HEADINGS:
            return f"\n\n{arguments[-1]}\n\n"
        if name in commands.WRAPPERS or name in commands.LEADERS:
            return arguments[-1 if name in commands.WRAPPERS else 0]
        if name in commands.BREAKS:
            return commands.BREAKS[name] + (f"{arguments[0]} " if name == "item" else "")
        if name in self.defined:
            given = dict(zip("123456789", arguments, strict=False))
            text = re.sub(r"#(\d)", lambda slot: given.get(slot[1], ""), self.defined[name])
            return self._limited(text, sum(map(len, arguments))) + node.macro_post_space
        spec = self.symbols.latex_context.get_macro_spec(name)
        if spec and spec.simplify_repl and len(arguments[-1]) < 2:  # an accent or a symbol
            return str(self.symbols.node_to_text(node))
        return "".join(arguments[name == "lettrine" :]) or node.macro_post_space

    def _limited(self, expansion: str, given: int = 0) -> str:
        if len(expansion) > given + MAX_MACRO_CHARACTERS:
            raise InputError(
                f"{self.name} has a command that expands to more than the limit of "
                f"{MAX_MACRO_CHARACTERS:,} characters. Save its text as plain text."
            )
        return expansion
