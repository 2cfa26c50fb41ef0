"""Writing related calls of a function, such as gamma(z) and gamma(2*z + 1), by as few calls as possible."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import reduce

import sympy as sp

from checks.prover import evaluation
from checks.prover.calculus import merging
from checks.prover.complex_parts import is_off_the_cut, real_part
from checks.prover.domain import Domain
from checks.prover.field import expanded
from checks.prover.functions.gamma import (
    LONGEST_PRODUCT,
    gamma,
    is_small_integer,
    reflection_of_zeta,
    shift_of_zeta,
    upper_gamma,
)
from checks.prover.terms import Stuck, name_of, substitute, subterms
from checks.prover.translate import Term

_LARGEST_MULTIPLE = 12
_MOST_STEPS = 40
_MOST_ROUNDS = 6
_LADDERS = ("gamma", "loggamma", "digamma", "zeta")

# a, b and c in a*f(n + 1) = b*f(n) + c*f(n - 1), given n and the other arguments.
RECURRENCES: dict[str, Callable[..., tuple[Term, Term, Term]]] = {
    "besselj": lambda n, z: (z, 2 * n, -z),
    "bessely": lambda n, z: (z, 2 * n, -z),
    "besseli": lambda n, z: (z, -2 * n, z),
    "besselk": lambda n, z: (z, 2 * n, z),
    "legendre": lambda n, x: (n + 1, (2 * n + 1) * x, -n),
    "hermite": lambda n, x: (sp.S.One, 2 * x, -2 * n),
    "assoc_laguerre": lambda n, a, x: (n + 1, 2 * n + 1 + a - x, -n - a),
    "gegenbauer": lambda n, a, x: (n + 1, 2 * (n + a) * x, 1 - n - 2 * a),
}
Changes = Iterator[tuple[Term, Term]]


def in_common_terms(term: Term, domain: Domain) -> Term:
    term = merging.aligned(term, domain)
    for step in (_multiples, _reflections, _shifts, _recurrences):
        for _ in range(_MOST_ROUNDS):
            calls = [part for part in subterms(term) if part.is_Function]
            changes = dict(step(calls, domain)) if len(calls) > 1 else {}
            if not changes:
                break
            domain.work.used("functional equations")
            term = substitute(term, changes)
    return evaluation.evaluate(term, domain)


def _split(argument: Term) -> tuple[Term, Term]:
    """A rational number and the rest, the same for all spellings of `argument`."""
    return sp.expand_mul(expanded(argument)).as_coeff_Add()


def _ladders(calls: list[Term]) -> Iterator[list[tuple[Term, Term, Term]]]:
    """For each function, its calls with the two parts of the last argument."""
    groups = defaultdict(list)
    for call in calls:
        if name_of(call) in _LADDERS and not call.args[-1].is_Number:
            groups[call.func, call.args[:-1]].append(call)
    for group in groups.values():
        if len(group) > 1:
            yield [(call, *_split(call.args[-1])) for call in group]


def _at(call: Term, argument: Term) -> Term:
    return call.func(*call.args[:-1], argument)


def _multiples(calls: list[Term], domain: Domain) -> Changes:
    """Gauss's multiplication formula, and the same for the derivatives of its logarithm."""
    for group in _ladders(calls):
        directions = defaultdict(list)
        for call, number, rest in group:
            size, direction = rest.primitive()
            directions[-direction if direction.could_extract_minus_sign() else direction].append(
                (call, number + rest, abs(size))
            )
        for members in directions.values():
            unit = reduce(sp.gcd, (size for _, _, size in members))
            for call, z, size in members:
                if 1 < (m := size / unit) <= _LARGEST_MULTIPLE and (whole := _multiplied(call, z, m, domain)):
                    yield call, whole


def _multiplied(call: Term, z: Term, m: Term, domain: Domain) -> Term | None:
    name, parts = name_of(call), [_at(call, (z + j) / m) for j in range(m)]
    if name == "gamma":
        return (2 * sp.pi) ** ((1 - m) / 2) * m ** (z - sp.S.Half) * sp.Mul(*parts)
    if name == "digamma":
        return sp.Add(*parts) / m + sp.log(m)
    if name == "zeta":
        return sp.Add(*parts) / m ** call.args[0]
    return (1 - m) / 2 * sp.log(2 * sp.pi) + (z - sp.S.Half) * sp.log(m) + sp.Add(*parts)


def _reflections(calls: list[Term], domain: Domain) -> Changes:
    for group in _ladders(calls):
        present = {(number % 1, rest) for _, number, rest in group}
        for call, number, rest in group:
            z, name = number + rest, name_of(call)
            if not rest.could_extract_minus_sign() or (-number % 1, -rest) not in present:
                continue
            if not domain.is_rarely_integer(z):
                continue
            if name == "gamma":
                yield call, sp.pi / (sp.sin(sp.pi * z) * gamma(1 - z))
            elif name == "digamma":
                yield call, _at(call, 1 - z) - sp.pi * sp.cot(sp.pi * z)
            elif name == "zeta" and is_small_integer(s := call.args[0], _MOST_STEPS):
                yield call, reflection_of_zeta(s, z) - (-1) ** s * _at(call, 1 - z)


def _shifts(calls: list[Term], domain: Domain) -> Changes:
    """Each call is written by the one furthest to the right, which has no pole that the others lack."""
    for group in _ladders(calls):
        highest: dict[tuple[Term, Term], Term] = {}
        for _, number, rest in group:
            if number >= highest.get((number % 1, rest), number):
                highest[number % 1, rest] = number
        for call, number, rest in group:
            z, name = number + rest, name_of(call)
            steps = int(highest[number % 1, rest] - number)
            top = _at(call, z + steps)
            if top == call or steps > LONGEST_PRODUCT:
                continue
            if name == "gamma":
                yield call, top / sp.Mul(*(z + j for j in range(steps)))
            elif name == "loggamma":
                yield call, top - sp.Add(*(sp.log(z + j) for j in range(steps)))
            elif name == "digamma":
                yield call, top - shift_of_zeta(sp.S.One, z, steps)
            else:
                yield call, top + shift_of_zeta(call.args[0], z, steps)


def _recurrences(calls: list[Term], domain: Domain) -> Changes:
    """Calls whose first arguments differ by integers are written by the lowest two."""
    groups = defaultdict(list)
    for call in calls:
        if (name_of(call) in RECURRENCES or name_of(call) == "uppergamma") and not call.args[0].is_Number:
            number, rest = _split(call.args[0])
            groups[call.func, number % 1, rest, *map(expanded, call.args[1:])].append((number, call))
    for (function, _, rest, *others), members in groups.items():
        lowest = min(number for number, _ in members)
        reach = int(max(number for number, _ in members) - lowest)
        if reach > _MOST_STEPS:
            raise Stuck
        values = _climb(function, lowest + rest, reach, others, domain)
        for number, call in members:
            if int(number - lowest) < len(values) and values[int(number - lowest)] != call:
                yield call, values[int(number - lowest)]


def _climb(function: Term, start: Term, steps: int, others: list[Term], domain: Domain) -> list[Term]:
    values = [function(start, *others)]
    if function is upper_gamma:
        (z,) = others
        if not (domain.is_positive(real_part(start, domain)) or is_off_the_cut(z, domain) or domain.may_divide(z)):
            return values
        for j in range(steps):
            values.append((start + j) * values[-1] + z ** (start + j) * sp.exp(-z))
        return values
    values.append(function(start + 1, *others))
    for j in range(1, steps):
        above, at, below = RECURRENCES[function.__name__](start + j, *others)
        if not domain.may_divide(above):
            break
        values.append((at * values[-1] + below * values[-2]) / above)
    return values
