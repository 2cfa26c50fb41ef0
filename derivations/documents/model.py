"""A document as it was read: its relations, and for each the claims that it may stand for."""

from __future__ import annotations

from dataclasses import dataclass, field
from enum import IntEnum
from pathlib import Path
from typing import Literal

from derivations.claim import Claim
from derivations.documents.source.pieces import Notice, Place
from derivations.expr import Expr, Relation

Role = Literal[
    "claim",
    "definition",
    "condition",
    "equation",
    "approximation",
    "not checkable",
    "skipped",
    "not read",
]


class Standing(IntEnum):
    """What a counterexample would show.

    TENTATIVE: nothing, since the relation may be a model or an equation to solve. LIKELY: a mistake, if one small
    edit makes an identity of the relation. SURE: a mistake.
    """

    TENTATIVE = 0
    LIKELY = 1
    SURE = 2


@dataclass(frozen=True)
class Reading:
    """One thing that a link may mean. `positive` names the symbols that are positive for want of a declaration.

    Its standing rises to `ceiling` if `premise` holds. A reading with an `excuse` is not what the document says,
    so that if it holds the link is left unchecked, for that reason.
    """

    claim: Claim
    standing: Standing = Standing.TENTATIVE
    positive: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    premise: Claim | None = None
    ceiling: Standing = Standing.SURE
    excuse: str = ""

    @property
    def may_refute(self) -> bool:
        return bool(self.standing or self.premise)


@dataclass
class Link:
    """One relation sign and its two sides. It holds if any of its `readings` does, and is wrong only if none does.

    `role` and `why` say what it is unless a reading settles it. `detour` compares its right side with the left side of
    the link before. `domain_is_stated` is set where the author has said for which values it holds, and
    `has_contrary_cue` where the text speaks of solving or approximating.
    """

    place: Place
    latex: str
    equation: str | None = None
    reason: str = ""
    relation: Relation | None = None
    role: Role = "equation"
    why: str = ""
    readings: list[Reading] = field(default_factory=list)
    detour: list[Reading] = field(default_factory=list)
    domain_is_stated: bool = False
    has_contrary_cue: bool = False
    id: str = ""


@dataclass
class Derivation:
    """A chain of links. `subject` is the name on its left. `function` is what a `name` directive calls its result."""

    links: list[Link]
    display: bool
    section: str = ""
    label: str = ""
    subject: Expr | None = None
    function: tuple[str, tuple[str, ...]] | None = None


@dataclass
class Document:
    """`unread_displays` gives the cause for each display that was not read in full. `latex` spells the names."""

    path: Path
    title: str = ""
    derivations: list[Derivation] = field(default_factory=list)
    displays: int = 0
    unread_displays: list[Notice] = field(default_factory=list)
    notices: list[Notice] = field(default_factory=list)
    latex: dict[str, str] = field(default_factory=dict)

    @property
    def links(self) -> list[Link]:
        return [link for derivation in self.derivations for link in derivation.links]
