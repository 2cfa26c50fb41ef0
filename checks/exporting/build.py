"""From closed forms to a module: nothing goes into it that the engine has not verified."""

from __future__ import annotations

from collections.abc import Sequence

from checks.exporting.closed_forms import Contents
from checks.exporting.refusal import RefusedError
from checks.runner import run_claims, run_each
from checks.verdict import Verdict
from derivations.claim import Claim
from derivations.entries import ClosedForm
from derivations.errors import InputError
from numeric.generate.lowering import NotClosedError, is_closed, lowered
from numeric.generate.module import Function, Module, is_same_module, write_module
from numeric.generate.plan import Plan


def build_module(contents: Contents, gradient: bool, budget: float | None, jobs: int | None) -> Module:
    title, citation, forms, known, _ = contents
    plans = [_plan(form) for form in forms]
    verdicts = {verdict.claim: verdict for verdict in known}

    def require(grounds: list[list[Claim]]) -> None:
        new = list(dict.fromkeys(claim for claims in grounds for claim in claims if claim not in verdicts))
        verdicts.update(zip(new, run_claims(new, budget=budget, jobs=jobs), strict=True))
        _refuse_failures(forms, [[verdicts[claim] for claim in claims] for claims in grounds])

    require([[*form.evidence, *filter(None, [form.stable])] for form in forms])
    slopes = [{name: plan.partial(name) for name in _varying(plan)} if gradient else {} for plan in plans]
    require([[claim for _, claims in partials.values() for claim in claims] for partials in slopes])
    every_plan = [*plans, *(plan for partials in slopes for plan, _ in partials.values())]
    proposals = list(dict.fromkeys(claim for plan in every_plan for claim in plan.proposals))
    answers = zip(proposals, run_each(proposals, budget=budget, jobs=jobs), strict=True)
    rejected = {claim for claim, answer in answers if isinstance(answer, InputError) or not answer.holds}
    functions = [
        Function(
            form.name,
            form.meaning,
            _source(form, citation),
            plan.without(rejected),
            {name: partial.without(rejected) for name, (partial, _) in partials.items()},
        )
        for form, plan, partials in zip(forms, plans, slopes, strict=True)
    ]
    return write_module(title, functions)


def is_fresh(text: str, contents: Contents, gradient: bool) -> bool:
    """Whether `text` is the module that these forms give if every claim holds. It runs no engine, so it is quick."""
    title, citation, forms, *_ = contents
    functions = []
    for form in forms:
        plan = _plan(form)
        partials = {name: plan.partial(name)[0] for name in _varying(plan)} if gradient else {}
        functions.append(Function(form.name, form.meaning, _source(form, citation), plan, partials))
    return is_same_module(text, write_module(title, functions, measured=False).source)


def _plan(form: ClosedForm) -> Plan:
    offered = (form.stable.right,) if form.stable and is_closed(form.stable.right) else ()
    plan = Plan(form.formula, form.parameters, form.assumptions, offered)
    try:
        for part in (plan.formula, *plan.domain):
            lowered(part)
    except NotClosedError as error:
        raise InputError(f"{form.name} cannot be exported: {error}") from None
    return plan


def _varying(plan: Plan) -> list[str]:
    if complex in plan.kinds.values():
        raise InputError("a gradient needs real parameters")
    return [name for name, kind in plan.kinds.items() if kind is float]


def _refuse_failures(forms: Sequence[ClosedForm], verdicts: Sequence[Sequence[Verdict]]) -> None:
    failed = {form.name: [v for v in own if not v.holds] for form, own in zip(forms, verdicts, strict=True)}
    worst = {name: min(own, key=lambda v: v.verdict != "refuted") for name, own in failed.items() if own}
    if not worst:
        return
    lines = [f"{name} is not exported, since it rests on a claim that is {verdict}" for name, verdict in worst.items()]
    if sound := [name for name in failed if name not in worst]:
        lines.append(f"To export the rest, choose them with --only: {', '.join(sound)}")
    raise RefusedError("\n".join(lines), list(worst.values()))


def _source(form: ClosedForm, citation: str) -> str:
    if not form.label:
        return "the verified claim " + " = ".join(map(str, [form.evidence[0].left, *(c.right for c in form.evidence)]))
    place = f"equation ({form.equation})" if form.equation else f"entry {form.label}"
    return f"{place}, as verified by {form.evidence[-1].id}. {citation}"
