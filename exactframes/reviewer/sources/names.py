"""What LaTeX and its common packages call things."""

from exactframes.readers.latex.macros import RESTYLED


def _commands(names: str) -> list[str]:
    return ["\\" + name for name in names.split()]


def _starred(names: str) -> frozenset[str]:
    return frozenset(name + star for name in names.split() for star in ("", "*"))


DISPLAYS = _starred(
    "equation align alignat flalign xalignat gather multline eqnarray displaymath IEEEeqnarray "
    "dmath empheq"
)
HIDDEN = _starred(
    "verbatim Verbatim BVerbatim lstlisting minted comment alltt filecontents tikzpicture "
    "thebibliography Highlighting"
)
HEADINGS = {
    name: str(max(level, 1))
    for level, name in enumerate(
        _commands("part chapter section subsection subsubsection paragraph subparagraph")
    )
}
REFERENCES = frozenset(_commands("ref eqref cref Cref autoref vref labelcref"))
INCLUDERS = frozenset(_commands("input include subfile InputIfFileExists"))
IMPORTERS = frozenset(_commands("import subimport inputfrom subinputfrom includefrom"))
PACKAGES = dict.fromkeys(_commands("usepackage RequirePackage"), ".sty")
PACKAGES |= dict.fromkeys(_commands("documentclass LoadClass"), ".cls")

# How many arguments of each are not words of the text.
SILENT = dict.fromkeys(
    _commands(
        "label index cite citep citet citealp citeauthor parencite textcite autocite nocite "
        "pageref includegraphics vspace hspace color textcolor colorbox hypersetup pagestyle "
        "thispagestyle bibliography bibliographystyle lstinputlisting verbatiminput lstset "
        "tikzset sout todo deleted hypertarget hyperlink"
    ),
    1,
)
SILENT |= dict.fromkeys(_commands("setlength setcounter addtocounter numberwithin"), 2)
SILENT |= {"\\texttt": 1, "\\addcontentsline": 3}

_KINDS = (
    "theorem thm theo, lemma lem, proposition prop, corollary cor coro, definition defn defi dfn, "
    "example exmp, remark rem rmk, proof pf, exercise exer, problem prob, solution soln sol, "
    "claim, conjecture, assumption, fact, question, answer, algorithm, property, observation, "
    "counterexample, axiom, criterion, hypothesis"
)
# Theorem-like environments, from their usual names.
THEOREMS = {
    name + star: kind.split()[0]
    for kind in _KINDS.split(",")
    for name in kind.split()
    for star in ("", "*")
}

# A class or a style may define these anew, and they still mean what they did.
FIXED = frozenset(
    {*RESTYLED, *HEADINGS, *REFERENCES, *INCLUDERS, *PACKAGES, *SILENT}
    | {*_commands("item par begin end caption footnote maketitle emph textbf textit text tag")}
    | {*_commands("intertext nonumber notag ensuremath mathbf mathrm mathcal mathbb boldsymbol")}
    | {
        f"\\{side}{{{name}}}"
        for side in ("begin", "end")
        for name in (*DISPLAYS, *HIDDEN, *THEOREMS, "document", "array", "cases", "itemize")
    }
    | {f"\\{side}{{{kind}matrix}}" for side in ("begin", "end") for kind in ("", *"pbBvV")}
) - {"\\part", "\\todo", "\\deleted", "\\vec", "\\matrix", "\\pmatrix"}
