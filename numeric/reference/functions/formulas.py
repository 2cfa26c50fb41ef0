"""What is known about the functions in the form of formulas. Their arguments are named a, b, c, d in order."""

from __future__ import annotations

from functools import cache

from derivations.expr import Expr, Lambda
from derivations.notation import parse_expression

ARGUMENT_NAMES = ("a", "b", "c", "d")

# Functions that are evaluated through others, by name and number of arguments.
DEFINITIONS = {
    ("sqrt", 1): "a^(1/2)",
    ("cbrt", 1): "a^(1/3)",
    ("root", 2): "a^(1/b)",
    ("log", 2): "log(a)/log(b)",
    ("cot", 1): "cos(a)/sin(a)",
    ("sec", 1): "1/cos(a)",
    ("csc", 1): "1/sin(a)",
    ("coth", 1): "1/tanh(a)",
    ("sech", 1): "1/cosh(a)",
    ("csch", 1): "1/sinh(a)",
    ("acot", 1): "atan(1/a)",
    ("asec", 1): "acos(1/a)",
    ("acsc", 1): "asin(1/a)",
    ("acoth", 1): "atanh(1/a)",
    ("asech", 1): "acosh(1/a)",
    ("acsch", 1): "asinh(1/a)",
    ("frac", 1): "a - floor(a)",
    ("Mod", 2): "a - b*floor(a/b)",
    ("factorial", 1): "gamma(a + 1)",
    ("trigamma", 1): "polygamma(1, a)",
    ("harmonic", 1): "digamma(a + 1) + EulerGamma",
    ("harmonic", 2): "zeta(b) - zeta(b, a + 1)",
    ("catalan", 1): "binomial(2*a, a)/(a + 1)",
    ("E1", 1): "expint(1, a)",
    ("hankel1", 2): "besselj(a, b) + sqrt(-1)*bessely(a, b)",
    ("hankel2", 2): "besselj(a, b) - sqrt(-1)*bessely(a, b)",
    ("jn", 2): "sqrt(pi/2)*besselj(a + 1/2, b)/sqrt(b)",
    ("yn", 2): "sqrt(pi/2)*bessely(a + 1/2, b)/sqrt(b)",
    ("laguerre", 2): "assoc_laguerre(a, 0, b)",
    ("betainc_regularized", 4): "betainc(a, b, c, d)/beta(a, b)",
}

# Derivatives, by name, number of arguments and the position of the one that varies. They hold along the cuts too.
SLOPES = {
    ("exp", 1, 0): "exp(a)",
    ("expm1", 1, 0): "exp(a)",
    ("log", 1, 0): "1/a",
    ("log1p", 1, 0): "1/(1 + a)",
    ("sin", 1, 0): "cos(a)",
    ("cos", 1, 0): "-sin(a)",
    ("tan", 1, 0): "1/cos(a)^2",
    ("sinc", 1, 0): "-a*hyper((), (5/2,), -a^2/4)/3",
    ("sinh", 1, 0): "cosh(a)",
    ("cosh", 1, 0): "sinh(a)",
    ("tanh", 1, 0): "1/cosh(a)^2",
    ("asin", 1, 0): "1/sqrt(1 - a^2)",
    ("acos", 1, 0): "-1/sqrt(1 - a^2)",
    ("atan", 1, 0): "1/(1 + a^2)",
    ("asinh", 1, 0): "1/sqrt(1 + a^2)",
    ("acosh", 1, 0): "1/(sqrt(a - 1)*sqrt(a + 1))",
    ("atanh", 1, 0): "1/(1 - a^2)",
    ("gamma", 1, 0): "gamma(a)*digamma(a)",
    ("loggamma", 1, 0): "digamma(a)",
    ("digamma", 1, 0): "polygamma(1, a)",
    ("polygamma", 2, 1): "polygamma(a + 1, b)",
    ("beta", 2, 0): "beta(a, b)*(digamma(a) - digamma(a + b))",
    ("beta", 2, 1): "beta(a, b)*(digamma(b) - digamma(a + b))",
    ("zeta", 2, 1): "-a*zeta(a + 1, b)",
    ("erf", 1, 0): "2*exp(-a^2)/sqrt(pi)",
    ("erfc", 1, 0): "-2*exp(-a^2)/sqrt(pi)",
    ("erfi", 1, 0): "2*exp(a^2)/sqrt(pi)",
    ("erfinv", 1, 0): "sqrt(pi)*exp(erfinv(a)^2)/2",
    ("erfcinv", 1, 0): "-sqrt(pi)*exp(erfcinv(a)^2)/2",
    ("Ei", 1, 0): "exp(a)/a",
    ("li", 1, 0): "1/log(a)",
    ("Si", 1, 0): "sinc(a)",
    ("Ci", 1, 0): "cos(a)/a",
    ("Shi", 1, 0): "sinc(sqrt(-1)*a)",
    ("Chi", 1, 0): "cosh(a)/a",
    ("fresnels", 1, 0): "sin(pi*a^2/2)",
    ("fresnelc", 1, 0): "cos(pi*a^2/2)",
    ("airyai", 1, 0): "airyaiprime(a)",
    ("airybi", 1, 0): "airybiprime(a)",
    ("airyaiprime", 1, 0): "a*airyai(a)",
    ("airybiprime", 1, 0): "a*airybi(a)",
    ("LambertW", 1, 0): "1/(a + exp(LambertW(a)))",
    ("LambertW", 2, 0): "1/(a + exp(LambertW(a, b)))",
    ("lowergamma", 2, 1): "b^(a - 1)*exp(-b)",
    ("uppergamma", 2, 1): "-b^(a - 1)*exp(-b)",
    ("expint", 2, 1): "-expint(a - 1, b)",
    ("polylog", 2, 1): "polylog(a - 1, b)/b",
    ("besselj", 2, 1): "(besselj(a - 1, b) - besselj(a + 1, b))/2",
    ("bessely", 2, 1): "(bessely(a - 1, b) - bessely(a + 1, b))/2",
    ("besseli", 2, 1): "(besseli(a - 1, b) + besseli(a + 1, b))/2",
    ("besselk", 2, 1): "-(besselk(a - 1, b) + besselk(a + 1, b))/2",
    ("elliptic_k", 1, 0): "pi*hyper((3/2, 3/2), (2,), a)/8",
    ("elliptic_e", 1, 0): "-pi*hyper((1/2, 3/2), (2,), a)/8",
    ("elliptic_f", 2, 0): "1/sqrt(1 - b*sin(a)^2)",
    ("elliptic_e", 2, 0): "sqrt(1 - b*sin(a)^2)",
    ("elliptic_pi", 3, 1): "1/((1 - a*sin(b)^2)*sqrt(1 - c*sin(b)^2))",
    ("betainc", 4, 2): "-c^(a - 1)*(1 - c)^(b - 1)",
    ("betainc", 4, 3): "d^(a - 1)*(1 - d)^(b - 1)",
}

# The limits at oo and at -oo of functions of one argument, where they exist.
AT_INFINITY = {
    "exp": ("oo", "0"),
    "expm1": ("oo", "-1"),
    "log": ("oo", "oo"),
    "log1p": ("oo", "oo"),
    "sinc": ("0", "0"),
    "sinh": ("oo", "-oo"),
    "cosh": ("oo", "oo"),
    "tanh": ("1", "-1"),
    "asin": ("-sqrt(-1)*oo", "sqrt(-1)*oo"),
    "acos": ("sqrt(-1)*oo", "-sqrt(-1)*oo"),
    "atan": ("pi/2", "-pi/2"),
    "asinh": ("oo", "-oo"),
    "acosh": ("oo", "oo"),
    "atanh": ("-sqrt(-1)*pi/2", "sqrt(-1)*pi/2"),
    "floor": ("oo", "-oo"),
    "ceiling": ("oo", "-oo"),
    "gamma": ("oo", None),
    "loggamma": ("oo", None),
    "digamma": ("oo", None),
    "zeta": ("1", None),
    "dirichlet_eta": ("1", None),
    "erf": ("1", "-1"),
    "erfc": ("0", "2"),
    "erfi": ("oo", "-oo"),
    "Ei": ("oo", "0"),
    "li": ("oo", None),
    "Si": ("pi/2", "-pi/2"),
    "Ci": ("0", "sqrt(-1)*pi"),
    "Shi": ("oo", "-oo"),
    "Chi": ("oo", "oo"),
    "fresnels": ("1/2", "-1/2"),
    "fresnelc": ("1/2", "-1/2"),
    "airyai": ("0", "0"),
    "airybi": ("oo", "0"),
    "airyaiprime": ("0", None),
    "airybiprime": ("oo", None),
    "LambertW": ("oo", "oo"),
    "elliptic_k": ("0", "0"),
    "elliptic_e": ("sqrt(-1)*oo", "oo"),
    "fibonacci": ("oo", None),
    "lucas": ("oo", None),
}

# The same at i*oo and at -i*oo.
AT_IMAGINARY_INFINITY = {
    "log": ("oo", "oo"),
    "sin": ("sqrt(-1)*oo", "-sqrt(-1)*oo"),
    "cos": ("oo", "oo"),
    "tan": ("sqrt(-1)", "-sqrt(-1)"),
    "sinc": ("oo", "oo"),
    "atan": ("pi/2", "-pi/2"),
    "gamma": ("0", "0"),
    "erf": ("sqrt(-1)*oo", "-sqrt(-1)*oo"),
    "erfi": ("sqrt(-1)", "-sqrt(-1)"),
}

# The limits of functions of two arguments as the second goes to oo.
AT_INFINITE_SECOND_ARGUMENT = {
    "lowergamma": "gamma(a)",
    "uppergamma": "0",
    "expint": "0",
    "besselj": "0",
    "bessely": "0",
    "besseli": "oo",
    "besselk": "0",
    "polygamma": "Piecewise((oo, a = 0), (0, a >= 1))",
    "zeta": "Piecewise((0, a > 1))",
}


@cache
def formula(text: str) -> Expr:
    return parse_expression(text)


@cache
def as_function(text: str, count: int) -> Lambda:
    return Lambda(ARGUMENT_NAMES[:count], formula(text))
