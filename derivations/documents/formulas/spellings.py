"""The many ways to type the same mathematics, and the one way in which the grammar sees each."""

from __future__ import annotations

import unicodedata

from derivations.functions import ALIASES, FUNCTIONS


def _commands(names: str) -> frozenset[str]:
    return frozenset(f"\\{name}" for name in names.split())


def _all_as(spelling: str, others: str) -> dict[str, str]:
    return dict.fromkeys(others.split(), spelling)


LETTER_COMMANDS = _commands(
    """alpha beta gamma delta epsilon varepsilon zeta eta theta vartheta iota kappa varkappa lambda mu nu xi pi varpi
    rho varrho sigma varsigma tau upsilon phi varphi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi
    Omega ell hbar"""
)
ACCENTS = {
    **_all_as("tilde", r"\tilde \widetilde"),
    **_all_as("hat", r"\hat \widehat"),
    **_all_as("bar", r"\bar \overline"),
    **_all_as("cal", r"\mathcal \mathscr \cal"),
    **{rf"\{name}": name for name in ("dot", "ddot", "check", "breve", "underline")},
    r"\mathfrak": "frak",
}
BOLD = _commands("mathbf boldsymbol bm vec pmb bf overrightarrow")
UPRIGHT = _commands("mathrm operatorname mathit mathsf mathtt rm it sf")
TEXT = _commands("text textrm textit textbf textnormal textup textsf texttt mbox hbox emph intertext shortintertext")
OLD_FONTS = _commands("rm it sf bf cal")
THIN_SPACES = frozenset({"\\,", "\\;", "\\:", "\\ ", "\\\n", "\\>", "~"}) | _commands("thinspace enspace medspace")
SIZES = frozenset(f"\\{size}{side}" for size in ("big", "Big", "bigg", "Bigg") for side in ("", "l", "r", "m"))
IGNORED = _commands(
    """! / displaystyle textstyle scriptstyle limits nolimits nonumber notag allowbreak displaybreak qedhere middle
    relax protect mathstrut strut nobreak small footnotesize normalsize large Large qed hfill MoveEqLeft"""
)
IGNORED_WITH_ARGUMENT = _commands("phantom hphantom vphantom color vspace textcolor")
WRAPPERS = _commands(
    """boxed cancel bcancel smash lefteqn mathop mathrel mathbin mathord mathclap shoveleft shoveright underbrace
    overbrace"""
)
ARGUMENT_COUNTS = {"\\frac": 2, "\\binom": 2, "\\sqrt": 1, "^": 1, "_": 1}

SYNONYMS = {
    **_all_as("-", "− – — ‐ ‑"),
    **_all_as("*", r"\cdot \times \ast \cdotp · × ⋅ ∗ ∙"),
    **_all_as("/", r"\div ÷ ∕ ⁄"),
    **_all_as("'", r"\prime ′ ’"),
    **_all_as("|", r"\vert \mid ∣"),
    **_all_as("<", r"\lt"),
    **_all_as(">", r"\gt"),
    **_all_as("<=", r"\le \leq \leqslant \leqq ≤ ⩽"),
    **_all_as(">=", r"\ge \geq \geqslant \geqq ≥ ⩾"),
    **_all_as("!=", r"\ne \neq ≠"),
    **_all_as(":=", r"\coloneqq \coloneq \triangleq \defeq ≔ ≜"),
    **_all_as("=:", r"\eqqcolon"),
    **_all_as("\\equiv", "≡"),
    **_all_as("\\approx", r"\simeq \doteq \cong \approxeq ≈ ≃"),
    **_all_as("\\frac", r"\dfrac \tfrac \cfrac"),
    **_all_as("\\binom", r"\dbinom \tbinom"),
    **_all_as("\\dots", r"\ldots \cdots \dotsc \dotsb \dotsm \vdots … ⋯"),
    **_all_as("\\to", r"\rightarrow \longrightarrow →"),
    **_all_as("\\implies", r"\Rightarrow \Longrightarrow \therefore ⇒ ⟹ ∴"),
    **_all_as("\\iff", r"\Leftrightarrow \Longleftrightarrow ⇔ ⟺"),
    **_all_as("\\quad", r"\qquad"),
    **_all_as("\\\\", r"\cr \newline"),
    **{"\\lbrace": "\\{", "\\rbrace": "\\}", "\\lbrack": "[", "\\rbrack": "]", "\\colon": ":", "\\varGamma": "\\Gamma"},
    **{"∞": "\\infty", "∫": "\\int", "∑": "\\sum", "∏": "\\prod", "∂": "\\partial", "√": "\\sqrt", "∈": "\\in"},
    **{"±": "\\pm", "∀": "\\forall", "ℓ": "\\ell", "ℏ": "\\hbar", "µ": "\\mu", "∆": "\\Delta", "ϵ": "\\epsilon"},
    **{"ϕ": "\\phi", "ϑ": "\\vartheta", "∝": "\\propto", "∼": "\\sim", "≪": "\\ll", "≫": "\\gg", "∘": "\\circ"},
    **{"⌊": "\\lfloor", "⌋": "\\rfloor", "⌈": "\\lceil", "⌉": "\\rceil", "\u00a0": " "},
    **{
        unicodedata.lookup(f"GREEK {'CAPITAL' if c[1].isupper() else 'SMALL'} LETTER {c[1:].replace('mbd', 'md')}"): c
        for c in LETTER_COMMANDS
        if not c.startswith(("\\var", "\\ell", "\\hbar"))
    },
}
COMBINING_ACCENTS = {"\u0303": "\\tilde", "\u0302": "\\hat", "\u0304": "\\bar", "\u0305": "\\bar", "\u0307": "\\dot"}

CHECKED_SIGNS = frozenset({"=", "<", "<=", ">", ">=", "\\equiv", ":=", "=:", "?=", "\\approx"})
RELATION_SIGNS = (
    CHECKED_SIGNS | {"!="} | _commands("in notin sim propto to mapsto ll gg subset subseteq lesssim gtrsim leftarrow")
)
BRACKETS = {
    **{"(": ")", "[": "]", "{": "}", "\\{": "\\}", "\\lvert": "\\rvert", "\\lfloor": "\\rfloor"},
    **{"\\lceil": "\\rceil", "\\langle": "\\rangle", "\\begin": "\\end"},
}
CLOSING = frozenset(BRACKETS.values())

TRIGONOMETRIC = frozenset(f"{name}{h}" for name in ("sin", "cos", "tan", "cot", "sec", "csc") for h in ("", "h"))
FUNCTION_NAMES = {
    **{name: name for name in FUNCTIONS if name != "hyper"},
    **ALIASES,
    **{f"{prefix}{name}": f"a{name}" for name in TRIGONOMETRIC for prefix in ("ar", "arc")},
    **{"ln": "ln", "Re": "re", "Im": "im", "cosec": "csc", "tg": "tan", "B": "beta"},
}
FUNCTION_COMMANDS = _commands("exp ln log min max gcd arg Re Im erf erfc sgn") | {
    f"\\{prefix}{name}" for name in TRIGONOMETRIC for prefix in ("", "arc")
}
# Typed without a backslash, these letters are still the function and no product.
BARE_FUNCTIONS = frozenset({"exp", "ln", "log", "min", "max", "erf", "arcsin", "arccos", "arctan", *TRIGONOMETRIC})
STATISTICS = frozenset({"E", "P", "Pr", "Prob", "V", "Var", "var", "Cov", "cov", "Corr", "SD"})
NUMBER_SETS = {"R": "ℝ", "Z": "ℤ", "N": "ℕ", "C": "ℂ", "Q": "ℚ"}
