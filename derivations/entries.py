"""What a paper is made of. `Paper` builds these, and reports, lessons and exports read them."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from derivations.claim import Claim
from derivations.definitions import Definition
from derivations.expr import Expr

ErratumKind = Literal["wrong", "misprint", "conditional"]


@dataclass(frozen=True, kw_only=True)
class Entry:
    """`equation` is the paper's printed number. `uses` holds the labels of earlier entries that this one builds on.

    `notation` holds the names as they are declared at this place in the paper.
    """

    label: str
    title: str = ""
    equation: str | None = None
    section: str = ""
    uses: tuple[str, ...] = ()
    notation: Mapping[str, Notation] = field(default_factory=dict, compare=False, repr=False)

    @property
    def name(self) -> str:
        """The printed number and the label, as reports show them."""
        return f"({self.equation}) {self.label}" if self.equation and self.equation != self.label else self.label

    @property
    def latex_names(self) -> dict[str, str]:
        return {name: notation.latex for name, notation in self.notation.items() if notation.latex}

    @property
    def claims(self) -> tuple[Claim, ...]:
        return ()

    def answers_to(self, name: str) -> bool:
        """Whether `name` is this entry's label, or the number of one of its equations."""
        return name in (self.label, self.equation, *(claim.equation for claim in self.claims))

    def _repr_markdown_(self) -> str:
        from derivations.display import entry_to_markdown

        return entry_to_markdown(self)


@dataclass(frozen=True, kw_only=True)
class Defined(Entry):
    """A definition. It is listed, and never counts as checked."""

    definition: Definition


@dataclass(frozen=True, kw_only=True)
class Assumed(Entry):
    """A modelling assumption. It is listed, and never counts as checked."""

    relations: tuple[Expr, ...]


@dataclass(frozen=True, kw_only=True)
class Chain(Entry):
    """Links that each start where the last one ended."""

    links: tuple[Claim, ...]

    @property
    def claims(self) -> tuple[Claim, ...]:
        return self.links


@dataclass(frozen=True, kw_only=True)
class Erratum(Entry):
    """A printed form that must be refuted, beside a correction that must hold."""

    kind: ErratumKind
    printed: Claim
    corrected: tuple[Claim, ...]
    note: str
    condition: tuple[Expr, ...] = ()

    @property
    def claims(self) -> tuple[Claim, ...]:
        return (self.printed, *self.corrected)


@dataclass(frozen=True, kw_only=True)
class NotReproduced(Entry):
    """A printed number that our reading of the method does not give. That does not show it to be wrong."""

    attempt: Claim
    note: str

    @property
    def claims(self) -> tuple[Claim, ...]:
        return (self.attempt,)


@dataclass(frozen=True, kw_only=True)
class NotCheckable(Entry):
    reason: str


@dataclass(frozen=True, kw_only=True)
class Notation:
    """A symbol or function of the paper. `latex` is how the paper prints its name."""

    name: str
    meaning: str
    parameters: tuple[str, ...] = ()
    domain: tuple[Expr, ...] = ()
    examples: tuple[Expr, ...] = ()
    latex: str | None = None


@dataclass(frozen=True, kw_only=True)
class ClosedForm:
    """A result to be called as a function, once all of `evidence` holds. `formula` has its definitions written out.

    `stable` claims that the formula equals a form which the author offers as better in floating point.
    """

    name: str
    meaning: str
    parameters: tuple[str, ...]
    formula: Expr
    assumptions: tuple[Expr, ...]
    evidence: tuple[Claim, ...]
    label: str
    equation: str | None = None
    stable: Claim | None = None


@dataclass(frozen=True, kw_only=True)
class Solver:
    """A number with no closed form. `target` names a Python function that takes `parameters` in order.

    `formula`, where there is one, defines the same number for evaluation to any precision.
    """

    name: str
    meaning: str
    parameters: tuple[str, ...]
    target: str
    assumptions: tuple[Expr, ...]
    formula: Expr | None = None
