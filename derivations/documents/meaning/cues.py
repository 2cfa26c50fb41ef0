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
_TO_MEET = (
    r"satisf\w+|such that|so that|requir\w+|must|need|conditions?|constraints?|impos\w+|demand\w*|set(?:ting)?"
    r"|choos\w+|chosen|determine[sd]?|equations?(?! \(?\d)|balanc\w+|meets?|cross(?:es)?|indifferen\w+|median"
    r"|(?:if|when|whenever|unless|until|iff|whether|suppose|assum(?:e|ing))(?: that)?(?= *$)|only (?:if|when|for|at)"
)
_SOLVING = _words(rf"{_TO_SOLVE}|{_TO_MEET}")
_MODELLING = _words(r"normali[sz]\w+|curves?|surface|locus|law|model\w*|governed|obeys?|postulate\w*")
_EQUATING = _words(
    r"(?:in|at) equilibrium|equat(?:e|ing)|are equal|equals \w+|agrees?|match\w*|coincide|the same|indifferen\w+"
    r"|conserv\w+|balanc\w+|continuity|continuous at|break.even|clear(?:s|ing)|intersect\w*|no.arbitrage"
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
_ANOTHER_SUBJECT = re.compile(
    rf"^\W*(?:(?:thus|so|hence|but|and)\W+)?(?:for|with|without|in|on|under|about) (?!{FORMULA}|other words|closed)"
    r"|\b(?:similarly|likewise|whereas|while|another|contrast)\b"
)
_RESUMING = re.compile(
    r"\W*(?:then|so|thus|hence|therefore|here|there|its?|this|that|in (?:this|that|which) case|we)\b"
)
_APPROXIMATING = _words(
    r"approx\w*|roughly|(?:first|second|third|leading|lowest)[ -]order(?! (?:condition|reaction|kinetic|rate|partial"
    r"|derivative|moment|differential|equation|process|system|filter|statistic))|lineari[sz]\w+|linear in|negligible"
    r"|(?:neglect|ignor)\w*\b(?! (?:the )?(?:air|friction|drag|gravity|damping|tax\w*|births?|deaths?|losses)\b)"
    r"|(?:dropp?|discard|keep)\w*(?: [\w-]+){0,4} (?:term|correction|constant|power)s?|dropping|taylor|maclaurin"
    r"|binomial (?:expansion|series)|near|close to|far (?:from|away)|well (?:below|above)|(?:is|are) (?:rare|big|tiny)"
    r"|for (?:weak|strong)|truncated (?:series|expansion|after|at)"
    r"|(?:for|when|if|is|are|at) (?:very |sufficiently )?(?:small|large)|small[ -]angle|asymptotic\w*"
    r"|in the [\w -]{1,30} (?:limit|regime)|at (?:very )?(?:high|low)|up to an? (?:\w+ )?constant"
    r"|truncat(?:e|ing|ion)|(?:simpson.s|trapez\w+|midpoint) rule|stirling\w*"
)
_DENIED = _words(
    r"mistakes?|mistaken\w*|wrong\w*|incorrect\w*|erroneous\w*|fallac\w+|contradict\w+|absurd\w*"
    r"|false(?:ly)?(?![ -](?:pos|neg|alarm|disc))|(?:often|might|may) (?:think|believe|guess)"
    r"|(?:this|it|identity|formula|equality|rule) fails|fails (?:to hold|in general)"
    r"|is impossible|tempting|naively|not (?:true|hold|correct|valid|the case|write|have|follow|an identity)"
    r"|cannot (?:write|say|conclude|have)|nonsense|pitfall|misconception|misprint\w*|typo|freshman.s"
    r"|no (?:real )?solutions?"
)
_DENIED_NEXT = re.compile(
    rf"(?:but |however,? )?(?:(?:this|that|it|which|both|these)\b.{{0,30}}{_DENIED.pattern}|this fails)"
)
_OTHER_ALGEBRA = _words(
    r"mod|modulo|modular|characteristic (?:§|two|\d)|finite field|boolean|in base|in binary|quaternions?|tropical"
    r"|binary (?:arithmetic|notation|numbers?|digits?|addition)|floating.point|integer division|primes|formal(?:ly)?"
    r"|remainder (?:on|when|after|upon|\d+|§)|regulari[sz]ed (?:sum|value)|function regulari[sz]\w+|idempotent"
    r"|nilpotent|(?:anti)?commut(?:e|es|ing|at\w+)|for (?:\w+ )?(?:matrices|operators)"
)


@dataclass(frozen=True)
class Cues:
    """`solving` is set by any talk of equations or models, and `seeking` only where values are to be found.

    `resuming` marks a sentence that goes on from the last, and `another_subject` one that turns to something else.
    """

    solving: bool = False
    seeking: bool = False
    equating: bool = False
    resuming: bool = False
    another_subject: bool = False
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
    seeking = bool(_SOLVING.search(before.rstrip()) or task or statement.words in ("implies", "iff"))
    return Cues(
        solving=seeking or bool(_MODELLING.search(before)),
        seeking=seeking,
        equating=bool(_EQUATING.search(sentence)),
        resuming=bool(_RESUMING.match(before)) or not re.search("[a-z]", context.before),
        another_subject=bool(_ANOTHER_SUBJECT.search(before)),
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
