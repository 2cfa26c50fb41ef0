"""The names that the notation knows."""

from __future__ import annotations

CONSTANTS = ("pi", "oo", "EulerGamma", "Catalan")

_NAMES_BY_ARGUMENT_COUNT = {
    (1, 1): """exp expm1 log1p sqrt cbrt abs sign re im arg conjugate floor ceiling frac
        sin cos tan cot sec csc sinc asin acos atan acot asec acsc
        sinh cosh tanh coth sech csch asinh acosh atanh acoth asech acsch
        factorial factorial2 gamma loggamma digamma trigamma dirichlet_eta
        erf erfc erfi erfinv erfcinv Ei E1 li Si Ci Shi Chi fresnels fresnelc
        airyai airybi airyaiprime airybiprime elliptic_k fibonacci lucas catalan""",
    (1, 2): "log zeta harmonic LambertW elliptic_e bernoulli Heaviside",
    (2, 2): """root atan2 Mod gcd lcm KroneckerDelta binomial rf ff beta polygamma lowergamma uppergamma expint polylog
        besselj bessely besseli besselk hankel1 hankel2 jn yn elliptic_f
        legendre chebyshevt chebyshevu hermite laguerre""",
    (2, 3): "elliptic_pi",
    (3, 3): "hyper lerchphi gegenbauer assoc_laguerre assoc_legendre",
    (4, 4): "jacobi betainc betainc_regularized",
    (1, 1000): "Min Max",
}

# The least and the greatest number of arguments. The first two of `hyper` are tuples.
FUNCTIONS = {name: counts for counts, names in _NAMES_BY_ARGUMENT_COUNT.items() for name in names.split()}

ALIASES = {
    "ln": "log",
    "Abs": "abs",
    "min": "Min",
    "max": "Max",
    "ceil": "ceiling",
    "sgn": "sign",
    "RisingFactorial": "rf",
    "FallingFactorial": "ff",
    **{f"arc{name}": f"a{name}" for name in ("sin", "cos", "tan", "cot", "sec", "csc", "sinh", "cosh", "tanh", "coth")},
}

# Reading one of these as an arbitrary function would refute true claims, so a call to it is refused.
_UNSUPPORTED_NAMES = """DiracDelta SingularityFunction LeviCivita Li Ynm Znm Ynm_c meijerg appellf1 marcumq stieltjes
    mathieuc mathieus mathieucprime mathieusprime hn1 hn2 erf2 erf2inv multigamma riemann_xi hermite_prob
    chebyshevt_root chebyshevu_root jacobi_normalized euler bell genocchi andre tribonacci motzkin partition
    subfactorial totient reduced_totient mobius primepi primenu primeomega prime primorial divisor_sigma
    legendre_symbol jacobi_symbol kronecker_symbol real_root exp_polar polar_lift periodic_argument principal_branch
    transpose adjoint Rem Id Rational Integer Float Symbol Matrix Lambda simplify expand factor solve"""
UNSUPPORTED = frozenset(_UNSUPPORTED_NAMES.split())

LOOKALIKES = {
    "diff": "Derivative(f, x)",
    "integrate": "Integral(f, (x, a, b))",
    "integral": "Integral(f, (x, a, b))",
    "sum": "Sum(f, (j, a, b))",
    "summation": "Sum(f, (j, a, b))",
    "product": "Product(f, (j, a, b))",
    "limit": "Limit(f, x, a)",
    "log10": "log(x, 10)",
    "log2": "log(x, 2)",
    "pow": "x^y",
    "Re": "re(z)",
    "Im": "im(z)",
    "conj": "conjugate(z)",
    "lambertw": "LambertW(z)",
    "lgamma": "loggamma(z)",
    **{name.title(): f"{name}(x)" for name in ("gamma", "sin", "cos", "tan", "exp", "log", "ln", "sqrt", "erf")},
}
