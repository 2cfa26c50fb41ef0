"""Formulas as written: immutable trees that never simplify or reorder themselves.

`Lambda` is the only node that binds a name, so `derivations.tree` can walk, substitute and rename without knowing the
other kinds. Conditions are trees too. Python's arithmetic operators build nodes, and compute nothing.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from typing import Literal

RelationSign = Literal["=", "!=", "<", "<=", ">", ">=", "~="]
NumberSet = Literal["integers", "reals", "complex"]


@dataclass(frozen=True)
class Expr:
    def __str__(self) -> str:
        from derivations.notation.printer import to_text

        return to_text(self)

    def __getstate__(self) -> dict[str, object]:
        return {name: getattr(self, name) for name in self.__dataclass_fields__}

    @cached_property
    def _children(self) -> tuple[Expr, ...]:
        found: list[Expr] = []
        for name in self.__dataclass_fields__:
            part = getattr(self, name)
            found += [item for item in (part if type(part) is tuple else (part,)) if isinstance(item, Expr)]
        return tuple(found)

    @cached_property
    def _size(self) -> int:
        return 1 + sum(child._size for child in self._children)

    @cached_property
    def _free_symbols(self) -> tuple[str, ...]:
        if isinstance(self, Sym):
            return (self.name,)
        bound = self.variables if isinstance(self, Lambda) else ()
        return tuple({name: None for child in self._children for name in child._free_symbols if name not in bound})

    def _repr_latex_(self) -> str:
        from derivations.latex import to_latex

        return rf"$\displaystyle {to_latex(self)}$"

    def __neg__(self) -> Expr:
        return Neg(self)

    def __add__(self, other: Expr | int | Fraction) -> Expr:
        return Add((self, _operand(other)))

    def __sub__(self, other: Expr | int | Fraction) -> Expr:
        return Add((self, Neg(_operand(other))))

    def __mul__(self, other: Expr | int | Fraction) -> Expr:
        return Mul((self, _operand(other)))

    def __truediv__(self, other: Expr | int | Fraction) -> Expr:
        return Div(self, _operand(other))

    def __pow__(self, other: Expr | int | Fraction) -> Expr:
        return Pow(self, _operand(other))


@dataclass(frozen=True)
class Num(Expr):
    """An exact number that is not negative. `text` is its spelling, where it came from a decimal."""

    value: Fraction
    text: str | None = field(default=None, compare=False)


@dataclass(frozen=True)
class Rounded(Expr):
    """A printed number that stands for any value which rounds to it: `0.50` for 0.495 to 0.505."""

    text: str

    @property
    def value(self) -> Fraction:
        return Fraction(self.text)

    @property
    def half_unit(self) -> Fraction:
        return Fraction(10) ** int(Decimal(self.text).as_tuple().exponent) / 2


@dataclass(frozen=True)
class Sym(Expr):
    name: str


@dataclass(frozen=True)
class Const(Expr):
    """One of `derivations.functions.CONSTANTS`. Euler's number is `exp(1)` and the imaginary unit is `sqrt(-1)`."""

    name: str


@dataclass(frozen=True)
class Neg(Expr):
    operand: Expr


@dataclass(frozen=True)
class Add(Expr):
    """`a - b` is `Add((a, Neg(b)))`."""

    terms: tuple[Expr, ...]


@dataclass(frozen=True)
class Mul(Expr):
    factors: tuple[Expr, ...]


@dataclass(frozen=True)
class Div(Expr):
    numerator: Expr
    denominator: Expr


@dataclass(frozen=True)
class Pow(Expr):
    base: Expr
    exponent: Expr


@dataclass(frozen=True)
class Call(Expr):
    """One of `derivations.functions.FUNCTIONS`, with SymPy's order of arguments."""

    name: str
    arguments: tuple[Expr, ...]


@dataclass(frozen=True)
class Apply(Expr):
    """A function that the paper defines or, where it does not, an arbitrary smooth one."""

    name: str
    arguments: tuple[Expr, ...]


@dataclass(frozen=True)
class Tuple(Expr):
    items: tuple[Expr, ...]


@dataclass(frozen=True)
class Lambda(Expr):
    variables: tuple[str, ...]
    body: Expr


@dataclass(frozen=True)
class Integral(Expr):
    function: Lambda
    lower: Expr
    upper: Expr


@dataclass(frozen=True)
class Sum(Expr):
    """It is 0 where `upper` is below `lower`."""

    function: Lambda
    lower: Expr
    upper: Expr


@dataclass(frozen=True)
class Product(Expr):
    """It is 1 where `upper` is below `lower`."""

    function: Lambda
    lower: Expr
    upper: Expr


@dataclass(frozen=True)
class Derivative(Expr):
    """The derivative of `function`, taken at `at`. For `Derivative(f, x)`, `at` is the symbol x."""

    function: Lambda
    at: Expr
    order: Expr


@dataclass(frozen=True)
class Subs(Expr):
    function: Lambda
    at: Expr


@dataclass(frozen=True)
class Limit(Expr):
    """`direction` is "+" from above, "-" from below and "+-" from both sides (the only side there is, at infinity)."""

    function: Lambda
    at: Expr
    direction: Literal["+", "-", "+-"] = "+-"


@dataclass(frozen=True)
class Piecewise(Expr):
    """The value of the first condition that holds. It is undefined where none does."""

    values: tuple[Expr, ...]
    conditions: tuple[Expr, ...]


@dataclass(frozen=True)
class Relation(Expr):
    left: Expr
    sign: RelationSign
    right: Expr


@dataclass(frozen=True)
class Member(Expr):
    element: Expr
    number_set: NumberSet


@dataclass(frozen=True)
class And(Expr):
    """With no conditions it is `True`."""

    conditions: tuple[Expr, ...]


@dataclass(frozen=True)
class Or(Expr):
    conditions: tuple[Expr, ...]


@dataclass(frozen=True)
class Not(Expr):
    condition: Expr


@dataclass(frozen=True)
class ForAll(Expr):
    """A condition on an arbitrary function: `holds` is true at all real arguments for which `where` is."""

    where: Lambda
    holds: Lambda


@dataclass(frozen=True)
class Root(Expr):
    """The only zero of `function` between `lower` and `upper`. It is undefined where there is not exactly one."""

    function: Lambda
    lower: Expr
    upper: Expr


@dataclass(frozen=True)
class ChainMean(Expr):
    """The mean of `observable` at `time`, which may be `oo`, in a continuous-time Markov chain on integer states.

    `jumps` maps a state to a `Tuple` of jumps, each a `Tuple` of its rate and then the new state.
    """

    start: tuple[Expr, ...]
    jumps: Lambda
    observable: Lambda
    time: Expr


@dataclass(frozen=True)
class ChainTotal(Expr):
    """The mean of the integral of `reward` over all time, in a chain given as for `ChainMean`."""

    start: tuple[Expr, ...]
    jumps: Lambda
    reward: Lambda


@dataclass(frozen=True)
class OdeValue(Expr):
    """`observable` at `time` on the solution from `start` at time 0. Both lambdas take the time and then the state."""

    start: tuple[Expr, ...]
    slopes: Lambda
    observable: Lambda
    time: Expr


@dataclass(frozen=True)
class RecurrenceValue(Expr):
    """`observable` after `steps` steps from `start`. Both lambdas take the steps done so far and then the state."""

    start: tuple[Expr, ...]
    update: Lambda
    observable: Lambda
    steps: Expr


@dataclass(frozen=True)
class Computed(Expr):
    """What a Python function returns for float arguments (int where whole). No notation can spell this node.

    `target` is "package.module:function" or "/path/file.py:function". A solver returns a float that is good to the
    relative `tolerance`. A simulation also takes the keyword `seed`, and returns its mean and standard error.
    """

    target: str
    arguments: tuple[Expr, ...]
    kind: Literal["solver", "simulation"] = "solver"
    tolerance: float = 1e-9


def number(value: int | Fraction) -> Expr:
    """The tree that the parser would give for an integer or a fraction."""
    size = abs(Fraction(value))
    tree = Num(size) if size.denominator == 1 else Div(Num(Fraction(size.numerator)), Num(Fraction(size.denominator)))
    return Neg(tree) if value < 0 else tree


def _operand(value: Expr | int | Fraction) -> Expr:
    return value if isinstance(value, Expr) else number(value)


ZERO = number(0)
ONE = number(1)
PI = Const("pi")
INFINITY = Const("oo")
EULER_NUMBER = Call("exp", (ONE,))
IMAGINARY_UNIT = Call("sqrt", (Neg(ONE),))
TRUE = And(())
