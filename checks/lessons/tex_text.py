"""Plain text as LaTeX that prints it, whatever characters it holds."""

from __future__ import annotations

import re
import unicodedata

from pylatexenc.latexencode import unicode_to_latex

from derivations.display import printable
from derivations.latex_names import name_to_latex

_TEXT = {
    **{character: "\\" + character for character in "#$%&_{}"},
    **{character: f"{{{character}}}" for character in "[]"},
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "`": r"\textasciigrave{}",
    '"': r"\textquotedbl{}",
    "<": "{<}",
    ">": "{>}",
    "–": "--",
    "—": "---",
    "‘": "`",
    "’": "'",
    "“": "``",
    "”": "''",
    "…": r"\ldots{}",
}
_MATH = dict(
    re.findall(
        r"(\S) (\S+)",
        r"""− - × \times · \cdot ± \pm ≤ \le ≥ \ge ≠ \ne ≈ \approx ≡ \equiv ∞ \infty → \to ← \leftarrow ⇒ \Rightarrow
        ∈ \in ∂ \partial ∫ \int ∑ \sum ∏ \prod √ \surd ∝ \propto ≪ \ll ≫ \gg ′ {}' ″ {}'' ∗ * ⟨ \langle ⟩ \rangle
        ⁄ / ℓ \ell ∼ \sim ↔ \leftrightarrow""",
    )
)
_ACCENTS = {"\u0304": "bar", "\u0305": "bar", "\u0302": "hat", "\u0303": "tilde", "\u0307": "dot"}
_SCRIPTS = {"<sub>": r"\textsubscript", "<super>": r"\textsuperscript"}
# Letters and signs of Latin-1 and Latin Extended-A, but for those that the T1 encoding lacks.
_LATIN = re.compile("(?![¬ĦħĸĿŀŉŦŧſ])[\u00a0-\u017f]")


def escape(text: str) -> str:
    """A character that pdflatex has no glyph for is shown by its code point."""
    clusters = re.findall(f".[{''.join(_ACCENTS)}]?", unicodedata.normalize("NFC", printable(text)))
    return "".join(map(_cluster, clusters))


def _cluster(cluster: str) -> str:
    if len(cluster) > 1:
        return rf"\ensuremath{{\{_ACCENTS[cluster[1]]}{{\text{{{_cluster(cluster[0])}}}}}}}"
    if cluster in _TEXT or cluster.isascii():
        return _TEXT.get(cluster, cluster)
    if cluster in _MATH:
        return rf"\ensuremath{{{_MATH[cluster]}}}"
    if script := _SCRIPTS.get(unicodedata.decomposition(cluster).partition(" ")[0]):
        return f"{script}{{{escape(unicodedata.normalize('NFKC', cluster))}}}"
    if _LATIN.match(cluster):
        return f"{{{unicode_to_latex(cluster, unknown_char_warning=False)}}}"
    if (plainer := unicodedata.normalize("NFKC", cluster)) != cluster:
        return escape(plainer)
    if "mathrm" not in (letter := name_to_latex(cluster)):
        return rf"\ensuremath{{{letter}}}"
    return f"{{[}}U+{ord(cluster):04X}]"
