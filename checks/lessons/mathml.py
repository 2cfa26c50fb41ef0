"""LaTeX as MathML, in the subset that every current browser lays out without a script."""

from __future__ import annotations

import html
import itertools
import re
from functools import lru_cache
from xml.etree.ElementTree import Element

from latex2mathml.converter import convert_to_element

from derivations.errors import InputError

# Anything else that the converter lets through, such as the target of \href, is dropped.
_ATTRIBUTES = {"stretchy", "form", "minsize", "maxsize", "linethickness", "width", "mathvariant", "accent"}
_ATTRIBUTES |= {"lspace", "rspace", "class", "displaystyle"}
_TIGHT = {"lspace": "0", "rspace": "0"}
_LIMITS_BELOW = {"msub": "munder", "msubsup": "munderover"}


@lru_cache(maxsize=4096)
def to_mathml(latex: str, *, display: bool = False) -> str:
    try:
        # The converter would set a lone roman letter in italics.
        source = re.sub(r"\\mathrm(?=\{[A-Za-z]\})", r"\\operatorname", latex)
        # After a subscript, it would raise each prime above the one before.
        root = convert_to_element(re.sub(r"(_\w|_\{(?:[^{}]|\{[^{}]*\})*\})(''+)", r"\2\1", source))
    except Exception as error:  # The converter's errors share no base class.
        raise InputError(f"cannot typeset {latex!r} ({type(error).__name__}): check the `latex` of its names") from None
    _adapt(root)
    style = ' displaystyle="true"' if display else ""
    return f"<math{style}>{''.join(map(_serialised, root))}</math>"


def _adapt(node: Element) -> None:
    """Mend what the converter writes for MathML 3, where MathML Core would show it badly."""
    node.text = text = html.unescape(node.text or "")
    for child in node:
        _adapt(child)
    node.attrib.pop("class", None)
    if node.attrib.pop("mathcolor", None):
        node.set("class", "changed")
    match node.tag:
        case "mi" if "Α" <= text <= "Ω":
            node.set("mathvariant", "normal")
        case "mi" | "mo" if text in ("′", "″", "‴"):
            node.set("class", "prime")
        case "mi" if node.get("mathvariant") == "bold" and text.isascii() and text.isalpha() and len(text) == 1:
            node.text = chr(ord("𝐀" if text.isupper() else "𝐚") + ord(text.upper()) - ord("A"))
        case "mo" if text in ("", "/", "!", "*", "|", "∞") or text.isalpha():
            node.text = text.replace("*", "∗")
            node.attrib.update(_TIGHT)
        case "mover":
            node.set("accent", "true")
            node[1].set("stretchy", "false" if len("".join(node[0].itertext())) == 1 else "true")
        case "msub" | "msubsup" if node[0].text in ("∑", "∏", "lim"):
            node.tag = _LIMITS_BELOW[node.tag]
        case "msup" if node[0].get("minsize"):
            # A bracket is stretched only within a row that holds something else too.
            row = Element("mrow")
            row.extend([node[0], Element("mi")])
            node[0] = row
        case "mrow" | "mstyle":
            _adapt_row(node)


def _adapt_row(row: Element) -> None:
    for before, sign in itertools.pairwise(row):
        if sign.tag == "mo" and sign.text == "−" and before.tag == "mo" and before.text not in (")", "]", "!"):
            sign.attrib.update(_TIGHT)
    # A bracket at the edge of a piece would otherwise stretch to all that the piece holds.
    for child in row:
        if child.tag in ("mo", "mi") and child.text in ("[", "]") and "stretchy" not in child.attrib:
            child.set("stretchy", "false")
    if len(row) > 1 and all(child.tag == "mi" and child.get("mathvariant") == "normal" for child in row):
        row[0].text = "".join(child.text or "" for child in row)
        del row[1:]


def _serialised(node: Element) -> str:
    attributes = "".join(f' {key}="{html.escape(value)}"' for key, value in node.items() if key in _ATTRIBUTES)
    inside = html.escape(node.text or "") + "".join(map(_serialised, node))
    if node.tag == "mrow" and len(node) == 1 and not attributes and node[0].tag != "mo":
        return inside
    return f"<{node.tag}{attributes}>{inside}</{node.tag}>"
