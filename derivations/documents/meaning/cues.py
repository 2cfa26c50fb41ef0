"""What the words around a formula say about its purpose. Only English is understood."""

from __future__ import annotations

import re
from dataclasses import dataclass

from derivations.documents.formulas.layout import Statement
from derivations.documents.meaning.context import FORMULA, Context


def _words(pattern: str) -> re.Pattern[str]:
    return re.compile(rf"\b(?:{pattern})\b")


_TO_SOLVE = (
    r"solv(?:e|es|ing|ed)|(?<!square )(?<!cube )roots?|zeros"
    r"|solutions? (?:of|to)|equilibri\w+|steady.state|fixed points?|intersect\w*"
    r"|(?:critical|stationary|turning) points?|equat(?:e|ing)|for which|(?:which|what) values?|break.even"
)
_SOLVING = _words(
    rf"{_TO_SOLVE}|satisf\w+|such that|so that|requir\w+|must|need|conditions?|constraints?|impos\w+|demand\w*"
    r"|set(?:ting)?|choos\w+|chosen|determine[sd]?|normali[sz]\w+|equations?(?! \(?\d)|curves?|surface|locus|balanc\w+"
    r"|(?:if|when|whenever|unless|until|iff|whether|suppose|assum(?:e|ing))(?: that)?(?= *$)|only (?:if|when|for|at)"
    r"|meets?|cross(?:es)?|indifferen\w+|law|model\w*|governed|obeys?|postulate\w*|median"
)
_TASK = _words(_TO_SOLVE)
_IDENTITY = _words(
    r"identit(?:y|ies)|identically|expand\w*|expansion|simplif\w+|factor(?:s|ed|ing|i[sz]\w+)?|rewrit\w+"
    r"|completing the square|partial fractions?|common denominator|multiplying out"
)
_QUANTIFIED = re.compile(r"\b(?:for|holds for) (?:all|every|any|each|arbitrary)\b|\bidenti(?:ty|ties|cally)\b")
_CONSEQUENCE = _words(
    r"thus|hence|so|therefore|then|gives?|giving|yields?|get|obtains?|find|follows|becomes?|reduces|simplifies"
    r"|finally|conclude|implies|have|evaluates|leaves|arrive|shows?|(?:evaluat|integrat|differentiat|summ"
    r"|substitut)ing"
)
_DEFINING = _words(r"let|define[sd]?|defining|definition|denot\w+|writ(?:e|ing)|put|set|consider|introduc\w+|take")
_PRESCRIBING = _words(r"another|other|different|has|with|given|initial\w*|boundary|know|suppose|assume")
_SPECIAL_CASE = _words(r"if|when|case|special\w*|particular|instead|now|suppose|replac\w+|instance|example|at")
_APPROXIMATING = _words(
    r"approx\w*|roughly|(?:first|second|third|leading|lowest)[ -]order(?! condition)|neglect\w*|ignor\w+"
    r"|lineari[sz]\w+|(?:for|when|if|is|are|at) (?:very |sufficiently )?(?:small|large)|small[ -]angle|asymptotic\w*"
    r"|truncat\w+|dropping|negligible|(?:simpson.s|trapez\w+|midpoint) rule|stirling\w*"
)
_DENIED = _words(
    r"mistakes?|mistaken\w*|wrong\w*|incorrect\w*|erroneous\w*|false\w*|fallac\w+|contradict\w+|absurd\w*"
    r"|is impossible|fails|tempting|naive\w*|not (?:true|hold|correct|valid|the case|write|have|follow|an identity)"
    r"|cannot (?:write|say|conclude|have)|nonsense|pitfall|misconception|misprint\w*|typo|freshman.s"
    r"|no (?:real )?solutions?"
)
_DENIED_NEXT = re.compile(rf"(?:but |however,? )?(?:this|that|it|which|both|these)\b.{{0,30}}{_DENIED.pattern}")
_OTHER_ALGEBRA = _words(
    r"mod|modulo|modular|characteristic (?:§|two|\d)|finite field|boolean|in base|binary|quaternions?|tropical"
    r"|floating.point|integer division|remainder|primes|formal(?:ly)?|regulari[sz]\w+|idempotent|nilpotent|commut\w+"
    r"|anticommut\w+"
)


@dataclass(frozen=True)
class Cues:
    solving: bool = False
    identity: bool = False
    quantified: bool = False
    consequence: bool = False
    defining: bool = False
    prescribing: bool = False
    special_case: bool = False
    approximating: bool = False
    near_approximation: bool = False
    denied: bool = False
    other_algebra: bool = False


def cues_of(context: Context, statement: Statement) -> Cues:
    before = f"{context.before} {statement.words}".lower()
    # A formula that starts its sentence was announced by the one before.
    if not re.search("[a-z]", before):
        before = context.earlier.rstrip(". " + FORMULA).rpartition(".")[2] + " " + before
    after = f"{statement.remarks} {context.after}".lower()
    sentence, paragraph = f"{before} {FORMULA} {after}", f"{context.earlier} {before} {after}"
    lead = f"{context.lead} {statement.words}".lower()
    lead = lead if re.search("[a-z]", lead) else before
    task = _TASK.search(f"{context.earlier} {after} {context.title.lower()}")
    return Cues(
        solving=bool(_SOLVING.search(before.rstrip()) or task or statement.words in ("implies", "iff")),
        identity=bool(_IDENTITY.search(sentence)),
        quantified=bool(_QUANTIFIED.search(f"{sentence} {context.title.lower()}")),
        consequence=bool(_CONSEQUENCE.search(lead)),
        defining=bool(_DEFINING.search(lead) or re.fullmatch(r"\W*(where|with)\W*", lead)),
        prescribing=bool(_PRESCRIBING.search(before)),
        special_case=bool(_SPECIAL_CASE.search(sentence)),
        approximating=bool(_APPROXIMATING.search(sentence)),
        near_approximation=bool(_APPROXIMATING.search(f"{paragraph} {context.next_sentence} {context.title.lower()}")),
        denied=bool(_DENIED.search(sentence) or _DENIED_NEXT.match(context.next_sentence)),
        other_algebra=bool(_OTHER_ALGEBRA.search(f"{paragraph} {context.title.lower()}")),
    )
