"""How names are typeset: symbols by rule, and built-in functions by table."""

from __future__ import annotations

import re
import unicodedata

_GREEK_NAMES = """alpha beta gamma delta epsilon varepsilon zeta eta theta vartheta iota kappa lambda mu nu xi pi rho
    varrho sigma tau upsilon phi varphi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega ell"""
_LETTERS = frozenset(_GREEK_NAMES.split())
_DECORATIONS = {
    **{accent: rf"\{accent}{{%s}}" for accent in ("bar", "hat", "tilde", "ddot", "dot")},
    "star": "%s^{*}",
    "prime": "%s'",
}

CONSTANTS = {"pi": r"\pi", "oo": r"\infty", "EulerGamma": r"\gamma_{\mathrm{E}}", "Catalan": r"\mathrm{G}"}

# Keyed by name and number of arguments. `#1` is an argument, and `(#1)` gets brackets that fit it.
CALLS = {
    **{
        (name, 1): rf"\{name}(#1)"
        for name in ("sin", "cos", "tan", "cot", "sec", "csc", "sinh", "cosh", "tanh", "coth", "arg")
    },
    **{(f"a{name}", 1): rf"\arc{name}(#1)" for name in ("sin", "cos", "tan")},
    ("log", 1): r"\ln(#1)",
    ("log", 2): r"\log_{#2}(#1)",
    ("sqrt", 1): r"\sqrt{#1}",
    ("cbrt", 1): r"\sqrt[3]{#1}",
    ("root", 2): r"\sqrt[{#2}]{#1}",
    ("abs", 1): r"\left|#1\right|",
    ("floor", 1): r"\left\lfloor #1\right\rfloor",
    ("ceiling", 1): r"\left\lceil #1\right\rceil",
    ("conjugate", 1): r"\overline{#1}",
    ("re", 1): r"\operatorname{Re}(#1)",
    ("im", 1): r"\operatorname{Im}(#1)",
    ("sign", 1): r"\operatorname{sgn}(#1)",
    ("binomial", 2): r"\binom{#1}{#2}",
    ("rf", 2): "(#1)_{#2}",
    ("ff", 2): r"(#1)^{\underline{#2}}",
    ("gamma", 1): r"\Gamma(#1)",
    ("lowergamma", 2): r"\gamma(#1, #2)",
    ("uppergamma", 2): r"\Gamma(#1, #2)",
    ("digamma", 1): r"\psi(#1)",
    ("trigamma", 1): r"\psi^{(1)}(#1)",
    ("polygamma", 2): r"\psi^{(#1)}(#2)",
    ("beta", 2): r"\mathrm{B}(#1, #2)",
    ("zeta", 1): r"\zeta(#1)",
    ("zeta", 2): r"\zeta(#1, #2)",
    ("dirichlet_eta", 1): r"\eta(#1)",
    ("harmonic", 1): "H_{#1}",
    ("harmonic", 2): "H_{#1}^{(#2)}",
    ("polylog", 2): r"\mathrm{Li}_{#1}(#2)",
    ("E1", 1): r"\mathrm{E}_{1}(#1)",
    ("expint", 2): r"\mathrm{E}_{#1}(#2)",
    ("LambertW", 1): r"\mathrm{W}(#1)",
    ("LambertW", 2): r"\mathrm{W}_{#2}(#1)",
    ("KroneckerDelta", 2): r"\delta_{#1, #2}",
    ("airyai", 1): r"\operatorname{Ai}(#1)",
    ("airybi", 1): r"\operatorname{Bi}(#1)",
    **{(f"bessel{kind}", 2): rf"{kind.upper()}_{{#1}}(#2)" for kind in "jyik"},
}


def name_to_latex(name: str) -> str:
    r"""Greek names become letters, and trailing digits and what follows `_` become a subscript.

    >>> print(*map(name_to_latex, ["beta1", "a_lag", "sbar", "R_star"]))
    \beta_{1} a_{\mathrm{lag}} \bar{s} R^{*}
    """
    stem, *parts = name.split("_")
    if not stem or "" in parts:
        return upright(name)
    if numbered := re.fullmatch(r"(\D+)(\d+)", stem):
        stem, parts = numbered[1], [numbered[2], *parts]
    for word in _DECORATIONS:
        if stem.endswith(word) and _letter(stem.removesuffix(word)):
            stem, parts = stem.removesuffix(word), [word, *parts]
    text = _letter(stem) or upright(stem)
    for word, pattern in _DECORATIONS.items():
        if word in parts:
            text = pattern % (grouped(text) if "^" in text else text)
    below = [_letter(part) or upright(part) for part in parts if part not in _DECORATIONS]
    return f"{text}_{{{','.join(below)}}}" if below else text


def grouped(latex: str) -> str:
    """Ready to take further scripts. TeX looks through braces that hold an accent alone, so they get more to hold."""
    if not re.search("[_^']", latex):
        return latex
    return f"{{{{}}{latex}}}" if latex.startswith(("\\", "{")) else f"{{{latex}}}"


def upright(word: str) -> str:
    """A word in roman type. A character that TeX has no glyph for is given by its code point."""
    if word.isascii() and word.isdigit():
        return word
    return r"\mathrm{" + "".join(map(_character, word)) + "}"


def _character(character: str) -> str:
    if character == "_":
        return r"\_"
    base = unicodedata.normalize("NFD", character)[0]
    if base.isascii() and base.isalnum():
        return base
    greek = _letter(character)
    return f"{{{greek}}}" if greek else f"U{ord(character):04X}"


def _letter(word: str) -> str | None:
    if len(word) == 1 and word.isascii():
        return word if word.isalpha() else None
    if len(word) == 1 and (greek := re.fullmatch(r"GREEK (SMALL|CAPITAL) LETTER (\w+)", unicodedata.name(word, ""))):
        word = greek[2].replace("LAMDA", "LAMBDA")
        word = word.lower() if greek[1] == "SMALL" else word.title()
    return "\\" + word if word in _LETTERS else None
