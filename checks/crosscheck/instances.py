"""Turning a claim about arbitrary functions into claims about numbers."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache

from checks.crosscheck.unknowns import Unknowns, are_independent, worked_out
from derivations.claim import Claim
from derivations.definitions import Definition, expand
from derivations.expr import ONE, TRUE, ZERO, Add, Apply, Expr, ForAll, Lambda, Mul, Not, Or, Relation, Sym, number
from derivations.notation import parse_expression
from derivations.tree import applied_functions, apply, contains, free_symbols, substitute, walk
from numeric.sampling import Point

# Plain ones first, for a readable counterexample. The rest decay, level off, oscillate and change sign.
_TEST_SHAPES = (
    ("x", "x^2", "x^3"),
    ("exp(-x^2)*(2 + x)", "exp(-(x - 1)^2)", "exp(-x^2/3)*(3 - x^3)"),
    ("exp(x/2) - x^2", "x^3/5 - x + 1", "exp(-x/3) + x"),
    ("sin(3*x + 1) + x/4", "cos(2*x) - 1/3", "sin(x - 2)*x"),
    ("2 + atan(x - 1)", "1/(1 + x^2) - 3", "exp(-x)"),
)


@dataclass(frozen=True)
class Instance:
    """A relation with no arbitrary function left in it.

    `requirements` are what the chosen `functions` must satisfy at a point for it to count. `hidden` are the symbols
    that those functions bring along. Where `can_refute` is false, a failure need not be one of the claim.
    """

    relation: Relation
    assumptions: tuple[Expr, ...]
    requirements: tuple[Expr, ...] = ()
    functions: tuple[Definition, ...] = ()
    hidden: tuple[str, ...] = ()
    can_refute: bool = True

    def inputs(self, point: Point) -> tuple[tuple[str, str], ...]:
        chosen = {name: point[name] for name in self.hidden if name in point}
        functions = ((str(f.head), str(_tidied(substitute(f.body, chosen)))) for f in self.functions)
        return (*functions, *((name, str(value)) for name, value in point.items() if name not in self.hidden))


def instances(claim: Claim) -> list[Instance]:
    """For a claim whose definitions are written out."""
    plain = Instance(claim.relation, claim.assumptions)
    examples = [_with_functions(plain, example) for example in claim.examples] or [plain]
    return [instance for example in examples for instance in _without_arbitrary(example, len(examples))]


def _without_arbitrary(instance: Instance, siblings: int) -> Iterator[Instance]:
    functions = applied_functions(instance.relation, *instance.assumptions)
    if not functions:
        yield instance
    elif any(contains(assumption, Apply) for assumption in instance.assumptions):
        yield _as_unknowns(instance)
    else:
        for shapes in _TEST_SHAPES[1:3] if siblings > 1 else _TEST_SHAPES:
            chosen = tuple(_test_function(name, count, i, shapes) for i, (name, count) in enumerate(functions.items()))
            hidden = tuple(s for f in chosen for s in free_symbols(Lambda(f.parameters, f.body)))
            yield replace(_with_functions(instance, chosen), hidden=hidden)


def _with_functions(instance: Instance, functions: tuple[Definition, ...]) -> Instance:
    names = {function.name for function in functions}
    assumptions: list[Expr] = []
    requirements = list(instance.requirements)
    for assumption in instance.assumptions:
        used = set(applied_functions(assumption))
        fixes_a_symbol = isinstance(assumption, Relation) and assumption.sign == "=" and type(assumption.left) is Sym
        is_requirement = used and used <= names and not fixes_a_symbol
        (requirements if is_requirement else assumptions).append(expand(assumption, functions))
    relation = expand(instance.relation, functions)
    assert isinstance(relation, Relation)
    return Instance(relation, tuple(assumptions), tuple(requirements), (*instance.functions, *functions))


def _test_function(name: str, argument_count: int, index: int, shapes: tuple[str, ...]) -> Definition:
    """A shape with a factor that the search chooses. Only the plain and the growing shapes are also shifted."""
    parameters = ("x",) if argument_count == 1 else tuple(f"x{i + 1}" for i in range(argument_count))
    parts = [
        substitute(
            _shape(shapes[(index + i) % len(shapes)]), {"x": Sym(parameter) + shift if shift else Sym(parameter)}
        )
        for i, parameter in enumerate(parameters)
        for shift in [(index + i) // len(shapes)]
    ]
    body = parts[0]
    for part in parts[1:]:
        body = body * part
    decays = shapes is _TEST_SHAPES[1]
    if argument_count > 1:
        # A product of one factor for each argument would satisfy identities that other functions do not.
        body = body * (ONE + Sym(parameters[0]) * Add(tuple(Sym(p) * number(i + 1) for i, p in enumerate(parameters))))
    scaled = Sym(f"scale of {name}") * body
    return Definition(name, parameters, scaled if decays else scaled + Sym(f"shift of {name}"))


_shape = cache(parse_expression)


def _as_unknowns(instance: Instance) -> Instance:
    unknowns = Unknowns()
    pointwise = [a for a in instance.assumptions if not isinstance(a, ForAll)]
    calls = dict.fromkeys(_free_calls(worked_out(formula)) for formula in (instance.relation, *pointwise))
    for rule in instance.assumptions:
        if isinstance(rule, ForAll):
            pointwise += _applications(rule, [call for found in calls for call in found], instance.assumptions)
    relation = unknowns.replace(instance.relation)
    assumptions = tuple(map(unknowns.replace, dict.fromkeys(pointwise)))
    assert isinstance(relation, Relation)
    equations = [a for a in assumptions if isinstance(a, Relation) and a.sign == "="]
    bounds = [a for a in assumptions if a not in equations]
    in_claim = unknowns.parts_of([relation])
    independent = are_independent(in_claim, [unknowns.parts_of([a]) for a in equations]) and _bounds_reach(
        in_claim, unknowns.parts_of(bounds)
    )
    return replace(instance, relation=relation, assumptions=assumptions, can_refute=independent)


def _bounds_reach(in_claim: list[Expr], bounded: list[Expr]) -> bool:
    """`f(x) > 0` may be meant for all x, and then binds `f(x + 1)` too. A derivative's sign orders all values."""
    values = [part for part in in_claim if isinstance(part, Apply)]
    slopes = set(applied_functions(*(part for part in bounded if not isinstance(part, Apply))))
    names = set(applied_functions(*bounded))
    unbounded = [part for part in values if part not in bounded and part.name in names]
    return not unbounded and not any(part.name in slopes for part in values)


def _free_calls(formula: Expr) -> tuple[Apply, ...]:
    symbols = set(free_symbols(formula))
    return tuple(node for node in walk(formula) if isinstance(node, Apply) and set(free_symbols(node)) <= symbols)


def _applications(rule: ForAll, calls: list[Apply], assumptions: tuple[Expr, ...]) -> Iterator[Expr]:
    names = applied_functions(rule.holds)
    for call in calls:
        if call.name in names and len(call.arguments) == len(rule.holds.variables):
            where, holds = apply(rule.where, *call.arguments), apply(rule.holds, *call.arguments)
            yield holds if where == TRUE or where in assumptions else Or((Not(where), holds))


def _tidied(body: Expr) -> Expr:
    match body:
        case Add((scaled, shift)) if shift == ZERO:
            return _tidied(scaled)
        case Add((scaled, shift)):
            return shift if _tidied(scaled) == ZERO else Add((_tidied(scaled), shift))
        case Mul((scale, shape)) if scale in (ZERO, ONE):
            return shape if scale == ONE else ZERO
    return body
