"""The commands and words that are read, and the one spelling that stands for each meaning."""

import re


def commands(names: str) -> frozenset[str]:
    return frozenset("\\" + name for name in names.split())


def _spellings(table: dict[str, str]) -> dict[str, str]:
    return {other: main for main, others in table.items() for other in others.split()}


_GREEK = """alpha α beta β gamma γ delta δ epsilon ϵ varepsilon ε zeta ζ eta η theta θ vartheta ϑ
    iota ι kappa κ lambda λ mu μ nu ν xi ξ pi π rho ρ varrho ϱ sigma σ tau τ upsilon υ phi ϕ
    varphi φ chi χ psi ψ omega ω Gamma Γ Delta Δ Theta Θ Lambda Λ Xi Ξ Pi Π Sigma Σ Upsilon Υ
    Phi Φ Psi Ψ Omega Ω ell ℓ hbar ħ""".split()  # noqa: SIM905
GREEK = {"\\" + name: letter for name, letter in zip(_GREEK[::2], _GREEK[1::2], strict=True)}

ALIASES = _spellings(
    {
        "\\le": r"\leq \leqslant \leqq ≤ ⩽",
        "\\ge": r"\geq \geqslant \geqq ≥ ⩾",
        "<": r"\lt",
        ">": r"\gt",
        "\\ne": r"\neq ≠",
        "\\succeq": r"\succcurlyeq ⪰ ≽",
        "\\preceq": r"\preccurlyeq ⪯ ≼",
        "\\succ": "≻",
        "\\prec": "≺",
        ":=": r"\coloneqq \coloneq \triangleq \defeq \doteq \eqdef ≔ ≜",
        "=:": r"\eqqcolon",
        "\\equiv": "≡",
        "\\approx": r"\simeq \cong \approxeq ≈ ≃",
        "\\propto": "∝",
        "\\in": "∈",
        "\\sim": "∼",
        "\\to": r"\rightarrow \longrightarrow \xrightarrow \mapsto \longmapsto → ↦",
        "\\gets": r"\leftarrow \longleftarrow ←",
        "\\implies": r"\Rightarrow \Longrightarrow \therefore \leadsto ⇒ ⟹",
        "\\iff": r"\Leftrightarrow \Longleftrightarrow \leftrightarrow \Leftarrow \impliedby ⇔ ⟺",
        "\\forall": r"\exists ∀ ∃",
        "\\top": r"\intercal \transp \tran \trans \transpose ⊤",
        "\\dagger": r"\dag †",
        "*": r"\ast ∗",
        "\\star": "⋆",
        "'": "′ ’",
        "-": "− –",
        "\\cdot": r"\cdotp \bullet · ⋅",
        "\\times": "×",
        "\\otimes": "⊗",
        "\\odot": "⊙",
        "\\nabla": r"\grad \triangledown \bigtriangledown ∇",
        "\\partial": "∂",
        "\\sum": "∑",
        "\\prod": "∏",
        "\\int": r"\iint \iiint \oint \intop ∫",
        "\\infty": "∞",
        "\\sqrt": "√",
        "\\frac": r"\dfrac \tfrac \cfrac \nicefrac \sfrac",
        "\\binom": r"\dbinom \tbinom",
        "\\dots": r"\ldots \cdots \dotsc \dotsb \dotsm \vdots \ddots \hdots \iddots … ⋯",
        "|": r"\vert \lvert \rvert",
        "\\|": r"\Vert \lVert \rVert \parallel ‖ ∥",
        "\\langle": "⟨",
        "\\rangle": "⟩",
        "[": r"\lbrack",
        "]": r"\rbrack",
        "\\{": r"\lbrace",
        "\\}": r"\rbrace",
        "\\\\": r"\cr \newline",
        "\\quad": r"\qquad \hfill",
        "\\hat": r"\widehat",
        "\\tilde": r"\widetilde",
        "\\bar": r"\overline",
        ":": r"\colon \vcentcolon",
        "\\mathbb{R}": r"\R \RR \Real \reals \Reals \real ℝ",
        "\\mathbb{C}": r"\CC \Complex ℂ",
        "\\mid": "∣",
        "\\dd": r"\diff \dif \ud",
    }
) | {letter: command for command, letter in GREEK.items()}
ALIASES |= {"\\var" + name[1:]: name for name in GREEK if name[1].isupper()}

FUNCTIONS = _spellings(
    {
        "tr": "tr Tr trace Trace",
        "det": "det Det",
        "rank": "rank Rank rk",
        "diag": "diag Diag",
        "vec": "vec Vec",
        "adj": "adj",
        "inv": "inv",
        "exp": "exp",
        "log": "log ln",
        "sin": "sin",
        "cos": "cos",
        "tan": "tan",
        "Re": "Re",
        "Im": "Im",
        "E": "E EE Ex",
        "Var": "Var var VAR V",
        "Cov": "Cov cov COV",
    }
)
# Upright words that are names or functions even when typed as plain letters.
WORDS = re.compile(r"(?:trace|tr|Tr|det|rank|diag|vec|exp|log|ln|sin|cos|[Vv]ar|[Cc]ov)(?=[(\[]|$)")
ACRONYMS = re.compile("RSS|TSS|ESS|SSE|SSR|SST|MSE|SNR|ELBO")
NAMED = commands(
    "arccos arcsin arctan sinh cosh tanh cot sec csc dim ker deg gcd Pr sgn sign erf Span"
)
BINDERS = commands("min max sup inf lim limsup liminf argmin argmax arg plim bigcup bigcap")

LINKS = frozenset(["=", "<", ">", ":=", "=:"]) | commands(
    "le ge ne succ succeq prec preceq equiv approx propto"
)
# These cut a chain, and make no link.
OTHER_RELATIONS = commands(
    "in notin ni sim to gets subset subseteq supset supseteq subsetneq perp ll gg nsucceq"
)
ACCENTS = commands("hat tilde bar dot ddot dddot check breve underline mathring")
BOLD = commands("mathbf boldsymbol bm pmb vec bf mathbfit symbf bold vb vc vect mat mb")
FONTS = dict.fromkeys(BOLD, "\\mathbf") | {
    "\\mathcal": "\\mathcal",
    "\\cal": "\\mathcal",
    "\\mathscr": "\\mathscr",
    "\\mathfrak": "\\mathfrak",
    "\\mathbb": "\\mathbb",
    "\\Bbb": "\\mathbb",
    "\\mathds": "\\mathbb",
    "\\mathbbm": "\\mathbb",
}
UPRIGHT = commands("mathrm mathsf mathit mathtt operatorname rm sf it mathnormal")
TEXTS = commands("text textrm textit textbf textsf texttt textnormal textup mbox hbox emph")
INTERTEXTS = commands("intertext shortintertext noalign")
SIZERS = commands(
    "left right middle mleft mright big Big bigg Bigg bigl bigr Bigl Bigr biggl biggr Biggl Biggr "
    "bigm Bigm"
)
SILENT = frozenset([" ", "~", "\\ ", "\\\n", "$"]) | commands(
    ", ; : ! > / nonumber notag displaystyle textstyle scriptstyle scriptscriptstyle limits "
    "nolimits thinspace enspace medspace thickspace negthinspace qedhere hline strut mathstrut "
    "allowbreak displaybreak small footnotesize normalsize large Large tiny scriptsize centering "
    "relax qty protect xspace space boldmath qed allowdisplaybreaks hdashline"
)
# These go with their first argument, and those of WRAPPERS leave it.
DROPPED = commands(
    "tag hspace vspace phantom hphantom vphantom color textcolor mspace cline footnote "
    "setlength eqref ref index marginnote marginpar cite citep citet"
)
WRAPPERS = commands(
    "ensuremath mathop mathrel mathbin mathord boxed smash mathclap mathllap mathrlap lefteqn "
    "cancel bcancel substack shoveleft shoveright"
)
MATRICES = frozenset(
    f"\\begin{{{kind}{name}{star}}}"
    for kind in ("", "b", "p", "B", "v")
    for name in ("matrix", "smallmatrix")
    for star in ("", "*")
) | {"\\begin{array}"}
LAYOUTS = re.compile(
    r"\\(begin|end)\{(align|aligned|alignat|alignedat|split|gather|gathered|equation|eqnarray|"
    r"multline|multlined|flalign|subequations|displaymath|dmath|IEEEeqnarray)\*?\}"
)
CONNECTIVES = re.compile(
    r"(?i)(and|or|where|with|since|because|as|by|for|if|iff|so|hence|thus|then|when|whence|using|"
    r"otherwise|else|from|given|provided|therefore|s\.?t\.?|minimi[sz]e|maximi[sz]e|implies)"
)
_LETTER = re.compile(r"(?:\\math(?:bf|cal|scr|frak|bb)\{)?(\\?[A-Za-z]+)\}?")


def is_letter(text: str) -> bool:
    found = _LETTER.fullmatch(text)
    return found is not None and (len(found[1]) == 1 or found[1] in GREEK)


def letter_of(name: str) -> str:
    r"""The bare letter under the fonts and accents: `x` of `\hat{\mathbf{x}}`, `Σ` of `\Sigma`."""
    core = name.rstrip("}").rpartition("{")[2]
    return GREEK.get(core, core)
