"""Writing a paper down: its symbols, definitions, derivations and errata, in the order in which it prints them."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, get_args

from derivations.claim import Claim, integer_symbols, link_ids, parse_assumptions
from derivations.definitions import Definition, parse_head
from derivations.display import paper_to_markdown
from derivations.entries import (
    Assumed,
    Chain,
    ClosedForm,
    Defined,
    Entry,
    Erratum,
    ErratumKind,
    Notation,
    NotCheckable,
    NotReproduced,
    Solver,
)
from derivations.errors import InputError
from derivations.expr import And, Expr, ForAll, Lambda, Piecewise, Relation, Sym, number
from derivations.figures import Axis, Curve, Figure, Points, build_figure
from derivations.notation import parse_relations
from derivations.processes import Formula, Target, as_formula, target_name
from derivations.scope import Scope
from derivations.tree import free_symbols

Texts = str | Sequence[str]


@dataclass(frozen=True)
class Step:
    """One line of a chain, such as `Step("= c/(c + a)", "cancel the common factor", equation="15")`.

    `added` marks a line that the paper skips. `assume` holds for this line alone.
    """

    line: str
    reason: str = ""
    equation: str | None = None
    added: bool = False
    assume: Texts = ()


class Paper:
    """A paper's formulas. Nothing is evaluated until it is checked.

    Entries have a `label` that is unique in the paper and, where the paper prints one, an `equation` number.
    `assume` adds to the domains of the symbols. `given` names earlier entries whose relations are taken as
    hypotheses, and `uses` names those that the entry builds on.

    >>> paper = Paper("decay", title="Exponential decay")
    >>> paper.symbol("r", "rate of decay", "r > 0")
    >>> paper.claim("mean", "Integral(t*r*exp(-r*t), (t, 0, oo)) = 1/r", "integrate by parts", equation="1")
    >>> [claim.id for claim in paper.claims]
    ['decay/mean']
    """

    def __init__(self, name: str, *, title: str = "", citation: str = "", summary: str = "") -> None:
        self.name, self.title, self.citation, self.summary = name, title or name, citation, summary
        self.entries: list[Entry] = []
        self.functions: dict[str, ClosedForm | Solver] = {}
        self.figures: list[Figure] = []
        self.sections: dict[str, str] = {}
        self.notation: dict[str, Notation] = {}
        self._scope = Scope()
        self._section = ""
        self._by_label: dict[str, Entry] = {}

    @property
    def claims(self) -> list[Claim]:
        return [claim for entry in self.entries for claim in entry.claims]

    def find(self, name: str) -> list[Entry]:
        """The entries with this label or equation number."""
        found = [entry for entry in self.entries if entry.answers_to(name) or entry.answers_to(name.strip("()"))]
        if not found:
            raise InputError(f"{self.name} has no label or equation {name!r}; `workings list` shows those that it has")
        return found

    def section(self, title: str, introduction: str = "") -> None:
        """Start a section. Lessons show the introduction."""
        self._section = title
        self.sections[title] = introduction

    def symbol(self, name: str, meaning: str, domain: Texts = (), *, latex: str | None = None) -> None:
        """Declare a symbol. Its domain is assumed in every claim that depends on it."""
        if parse_head(name) != (name, ()):
            raise InputError(f"{name!r} is not the name of a symbol; declare a function with `arbitrary` or `define`")
        self._declare(Notation(name=name, meaning=meaning, domain=parse_assumptions(domain), latex=latex))

    def arbitrary(
        self,
        call: str,
        meaning: str,
        *,
        assume: Texts = (),
        where: Texts = (),
        examples: Sequence[Formula] = (),
        latex: str | None = None,
    ) -> None:
        """Declare a function, such as "f(u)", of which only `assume` is known.

        An assumption that mentions an argument holds for all of its values that satisfy `where`. The numeric check
        tries the first of the `examples` of all functions together, then the second, and so on.
        """
        name, parameters = parse_head(call)
        if not parameters:
            raise InputError(f"write the arguments of the function, as in {name}(x)")
        region = parse_assumptions(where)
        inside = Lambda(parameters, region[0] if len(region) == 1 else And(region))
        domain = tuple(
            ForAll(inside, Lambda(parameters, condition))
            if set(parameters) & set(free_symbols(condition))
            else condition
            for condition in parse_assumptions(assume)
        )
        bodies = tuple(map(as_formula, examples))
        self._declare(
            Notation(name=name, meaning=meaning, parameters=parameters, domain=domain, examples=bodies, latex=latex)
        )

    def define(
        self,
        head: str,
        body: Formula,
        meaning: str = "",
        *,
        equation: str | None = None,
        label: str | None = None,
        latex: str | None = None,
    ) -> None:
        """Name a formula: `define("f(s)", "exp(-s)")`. Defining a name again changes it for all that follows."""
        name, parameters = parse_head(head)
        definition = Definition(name, parameters, as_formula(body))
        self._declare(Notation(name=name, meaning=meaning, parameters=parameters, latex=latex), definition)
        label = label or self._unused_label(f"def-{name}")
        self._add(Defined, label, title=meaning, equation=equation, definition=definition)

    def table(
        self, name: str, values: Sequence[Formula], meaning: str = "", *, first: int = 1, latex: str | None = None
    ) -> None:
        """Name a column of values, so that `name(j)` is the value in row j."""
        rows = tuple(Relation(Sym("row"), "=", number(first + offset)) for offset in range(len(values)))
        self.define(f"{name}(row)", Piecewise(tuple(map(as_formula, values)), rows), meaning, latex=latex)

    def model(self, label: str, relation: Texts, meaning: str = "", *, equation: str | None = None) -> None:
        """Record a modelling assumption, for later claims to take as `given`. `relation` is empty for one in words."""
        self._add(Assumed, label, title=meaning, equation=equation, relations=parse_assumptions(relation))

    def claim(
        self,
        label: str,
        relation: str,
        reason: str = "",
        *,
        title: str = "",
        equation: str | None = None,
        assume: Texts = (),
        given: Texts = (),
        uses: Texts = (),
        added: bool = False,
    ) -> None:
        """Claim a relation, or each link of `a = b = c`. `x ~= 0.013` compares at the printed rounding."""
        links = self._links(label, self._relations(relation), self._hypotheses(assume, given))
        links = tuple(replace(link, reason=reason, equation=equation, added=added) for link in links)
        self._add(Chain, label, title=title, equation=equation, uses=(given, uses), links=links)

    def chain(
        self,
        label: str,
        start: str,
        *steps: Step,
        title: str = "",
        equation: str | None = None,
        assume: Texts = (),
        given: Texts = (),
        uses: Texts = (),
    ) -> None:
        """Derive a result line by line. Each step is checked against the line before it."""
        if not steps or not all(isinstance(step, Step) for step in steps):
            raise InputError(f'{label}: after its first line a chain takes steps, such as Step("= x + 1", "why")')
        hypotheses, previous, links = self._hypotheses(assume, given), as_formula(start), []
        for step, link_id in zip(steps, link_ids(f"{self.name}/{label}", len(steps)), strict=True):
            sign = re.match(r"\s*[=<>~≤≥≈]", step.line)
            relations = self._relations("0 " + step.line) if sign else []
            if len(relations) != 1:
                raise InputError(
                    f'{label}: a step is one relation sign and a formula, such as "= x + 1": {step.line!r}'
                )
            link = self._scope.claim(replace(relations[0], left=previous), hypotheses + parse_assumptions(step.assume))
            links.append(
                replace(link, id=link_id, reason=step.reason, equation=step.equation or equation, added=step.added)
            )
            previous = link.right
        self._add(
            Chain, label, title=title, equation=equation or links[-1].equation, uses=(given, uses), links=tuple(links)
        )

    def erratum(
        self,
        label: str,
        *,
        printed: str,
        note: str,
        corrected: str | None = None,
        condition: Texts = (),
        kind: ErratumKind | None = None,
        title: str = "",
        equation: str | None = None,
        assume: Texts = (),
        given: Texts = (),
        uses: Texts = (),
    ) -> None:
        """Record a printed relation that fails, with a `corrected` one, or the `condition` under which it holds.

        `kind` is "wrong", "misprint" or, by default where there is a condition, "conditional".
        """
        hypotheses, needed = self._hypotheses(assume, given), parse_assumptions(condition)
        kind = kind or ("conditional" if needed else "wrong")
        if kind not in get_args(ErratumKind):
            raise InputError(f"{label}: the kind of an erratum is wrong, misprint or conditional, not {kind!r}")
        if corrected is None and not needed:
            raise InputError(f"{label}: an erratum needs its `corrected` form, or the `condition` under which it holds")
        wrong = self._single(f"{label}:printed", printed, hypotheses)
        right = self._links(f"{label}:corrected", self._relations(corrected or printed), hypotheses + needed)
        self._add(
            Erratum,
            label,
            title=title,
            equation=equation,
            uses=(given, uses),
            kind=kind,
            printed=replace(wrong, equation=equation, expected="refuted"),
            corrected=tuple(replace(link, equation=equation, reason=note, added=True) for link in right),
            note=note,
            condition=needed,
        )

    def not_reproduced(
        self,
        label: str,
        relation: str,
        note: str,
        *,
        title: str = "",
        equation: str | None = None,
        assume: Texts = (),
        uses: Texts = (),
    ) -> None:
        """Record a printed number that our reading of a loosely stated method misses. `note` gives the reading."""
        attempt = self._single(label, relation, parse_assumptions(assume))
        attempt = replace(attempt, equation=equation, reason=note, expected="not reproduced")
        self._add(NotReproduced, label, title=title, equation=equation, uses=(uses,), attempt=attempt, note=note)

    def not_checkable(self, label: str, title: str, reason: str, *, equation: str | None = None) -> None:
        self._add(NotCheckable, label, title=title, equation=equation, reason=reason)

    def function(self, call: str, meaning: str, *, of: str, stable: str | None = None) -> None:
        """Offer the last line of the entry labelled `of` as a function, such as "mean_susceptibility(a, c)"."""
        name, parameters = parse_head(call)
        entry = self._entry(of)
        evidence = tuple(claim for claim in entry.claims if claim.expected == "holds")
        if not evidence or any(claim.sign != "=" for claim in evidence):
            raise InputError(f"{name}: {of!r} is not a chain of equalities, so it gives no function")
        last = evidence[-1].expanded()
        if missing := [symbol for symbol in free_symbols(last.right) if symbol not in parameters]:
            raise InputError(f"{call} lacks the parameter {missing[0]}, on which the last line of {of!r} depends")
        conditions = (condition for claim in evidence for condition in claim.expanded().assumptions)
        domain = tuple(dict.fromkeys(c for c in conditions if set(free_symbols(c)) <= set(parameters)))
        offered = None
        if stable is not None:
            form = self._scope.expand(as_formula(stable))
            offered = Claim(last.right, "=", form, domain, id=f"{self.name}/{of}:stable", added=True)
        self.functions[name] = ClosedForm(
            name=name,
            meaning=meaning,
            parameters=parameters,
            formula=last.right,
            assumptions=domain,
            evidence=evidence,
            label=of,
            equation=last.equation,
            stable=offered,
        )

    def solver(
        self, call: str, meaning: str, function: Target, *, assume: Texts = (), formula: Formula | None = None
    ) -> None:
        """Let `workings eval` reach a Python function that returns a number. `formula` serves `--digits`."""
        name, parameters = parse_head(call)
        conditions = map(self._scope.expand, self._scope.domain(map(Sym, parameters), parse_assumptions(assume)))
        self.functions[name] = Solver(
            name=name,
            meaning=meaning,
            parameters=parameters,
            target=target_name(function),
            assumptions=tuple(c for c in conditions if set(free_symbols(c)) <= set(parameters)),
            formula=None if formula is None else self._scope.expand(as_formula(formula)),
        )

    def figure(
        self,
        label: str,
        caption: str,
        *series: Curve | Points | Target,
        x: Axis | str,
        y: Axis | str,
        at: Mapping[str, Formula] | None = None,
    ) -> None:
        """Have lessons draw curves, points, or the list of `Points` that a function returns. `at` fixes symbols."""
        if any(figure.label == label for figure in self.figures):
            raise InputError(f"two figures of {self.name} have the label {label!r}")
        figure = build_figure(label, caption, series, x, y, at or {}, self._scope.expand, self.functions.values())
        after = self.entries[-1].label if self.entries else None
        self.figures.append(replace(figure, section=self._section, after=after))

    def _repr_markdown_(self) -> str:
        return paper_to_markdown(self)

    def _declare(self, notation: Notation, definition: Definition | None = None) -> None:
        earlier = self.notation.get(notation.name)
        if earlier and notation.latex is None:
            notation = replace(notation, latex=earlier.latex)
        self._scope.declare(notation, definition)
        self.notation[notation.name] = notation

    def _add(self, build: type[Entry], label: str, *, uses: Iterable[Texts] = (), **fields: Any) -> None:
        if label in self._by_label:
            raise InputError(f"the label {label!r} is used twice in {self.name}")
        if fields["equation"] is not None and not isinstance(fields["equation"], str):
            raise InputError(f'{label}: write the equation number as text, such as "3.3"')
        earlier = tuple(self._entry(name).label for names in uses for name in _labels(names))
        self._by_label[label] = build(
            label=label, section=self._section, uses=earlier, notation=dict(self.notation), **fields
        )
        self.entries.append(self._by_label[label])

    def _entry(self, label: str) -> Entry:
        if label not in self._by_label:
            raise InputError(f"no earlier entry of {self.name} has the label {label!r}")
        return self._by_label[label]

    def _unused_label(self, stem: str) -> str:
        label, count = stem, 1
        while label in self._by_label:
            count += 1
            label = f"{stem}-{count}"
        return label

    def _hypotheses(self, assume: Texts, given: Texts) -> tuple[Expr, ...]:
        hypotheses = list(parse_assumptions(assume))
        for entry in map(self._entry, _labels(given)):
            relations = entry.relations if isinstance(entry, Assumed) else ()
            relations += tuple(claim.relation for claim in entry.claims if claim.expected == "holds")
            if not relations:
                raise InputError(f"{entry.label!r} states no relation that could be taken as given; name it in `uses`")
            hypotheses += relations
        return tuple(hypotheses)

    def _relations(self, text: str) -> list[Relation]:
        return parse_relations(text, integer_symbols(c for name in self.notation.values() for c in name.domain))

    def _links(self, label: str, relations: list[Relation], assumptions: tuple[Expr, ...]) -> tuple[Claim, ...]:
        ids = link_ids(f"{self.name}/{label}", len(relations))
        return tuple(replace(self._scope.claim(r, assumptions), id=i) for r, i in zip(relations, ids, strict=True))

    def _single(self, label: str, relation: str, assumptions: tuple[Expr, ...]) -> Claim:
        links = self._links(label, self._relations(relation), assumptions)
        if len(links) > 1:
            raise InputError(f"{label}: write the one link that fails, not a chain")
        return links[0]


def _labels(names: Texts) -> Sequence[str]:
    return [names] if isinstance(names, str) else names
