"""What LaTeX's common commands mean for the running text, where pylatexenc does not say."""

# A command's arguments: * is an optional star, [ an optional argument and { a required one.


def _commands(listing: dict[str, str]) -> dict[str, str]:
    return {name: arguments for arguments, names in listing.items() for name in names.split()}


SILENT = _commands(
    {
        "": "maketitle tableofcontents today - / @ relax protect",
        "{": "label index input include subfile includeonly pagestyle thispagestyle pagenumbering "
        "bibliography bibliographystyle selectlanguage hyphenation markright nocite phantom url "
        "linespread fontfamily setstretch stepcounter date cline hypersetup edlabel",
        "*{": "ref pageref eqref autoref cref Cref nameref vspace hspace enlargethispage",
        "[": "footnotemark printbibliography linebreak pagebreak nopagebreak",
        "*[{": "includegraphics usepackage documentclass color title author",
        "{{": "setlength addtolength setcounter addtocounter markboth fontsize addtocontents",
        "[{{": "rule",
        "{{{": "addcontentsline",
        "*{[[{": "newcommand renewcommand providecommand",
        "*{[[{{": "newenvironment renewenvironment",
    }
)
SET_ASIDE = {
    "note": _commands(
        {"[{": "footnote footnotetext endnote marginpar marginnote sidenote thanks todo"}
    ),
    "citation": _commands(
        {
            "*[[{": "cite citep citet citealt citealp citeauthor citeyear parencite textcite "
            "autocite footcite Cite Textcite Autocite Parencite"
        }
    ),
}
HEADINGS = _commands(
    {"*[{": "part chapter section subsection subsubsection paragraph subparagraph caption"}
)
# The text is the last argument.
WRAPPERS = _commands(
    {
        "{{": "href hypertarget hyperlink",
        "[{": "hyperref",
        "[{{": "textcolor colorbox foreignlanguage parbox",
        "{{{": "multicolumn",
        "[[{": "makebox",
    }
)
# The text is the first argument.
LEADERS = _commands({"{{": "texorpdfstring edtext"})
BREAKS = {
    **dict.fromkeys(("\\", "newline", "tabularnewline"), "\n"),
    **dict.fromkeys(("par", "item", "newpage", "clearpage"), "\n\n"),
    **{"textquotesingle": "'", "LaTeX": "LaTeX", "TeX": "TeX", " ": " ", "\n": " "},
}
ENVIRONMENTS = _commands(
    {
        "[{": "tabular longtable minipage otherlanguage multicols spacing",
        "[": "itemize enumerate description verse",
        "{": "otherlanguage*",
    }
)
_FORMULAS = "math displaymath equation eqnarray align alignat gather multline"
ENVIRONMENTS_SET_ASIDE = {
    "thebibliography": "citation",
    "CSLReferences": "citation",
    "comment": "comment",
    **dict.fromkeys(("tikzpicture", "picture"), "picture"),
    **dict.fromkeys(("verbatim", "lstlisting", "minted", "Shaded"), "code listing"),
    **{f"{name}{star}": "formula" for name in _FORMULAS.split() for star in ("", "*")},
}
