import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from derivations.documents import looks_like_latex, parse_latex_claims, read_document
from derivations.errors import InputError, NotationError

READ = r"""
\theta(k\theta+1)                        => theta*(k*theta + 1)
a(t-\tau) + a(t)                         => a(t - tau) + a(t)
2xy^2                                    => 2*x*y^2
-x^2                                     => -x^2
e^{-x^2/2}                               => exp(-x^2/2)
\frac12 x                                => 1/2*x
{a \over b} + {n \choose k}              => a/b + binomial(n, k)
\sqrt[3]{x} \sqrt2                       => root(x, 3)*sqrt(2)
x_1 x_{n+1} \tilde{c}_1 R_*              => x_1*x_n_plus_1*c_tilde_1*R_star
x^2_i                                    => x_i^2
\Gamma(c+1) \zeta(2)                     => gamma(c + 1)*zeta(2)
\sin^2 x \cos 2x                         => sin(x)^2*cos(2*x)
\sin\omega t + \tan^{-1} x               => sin(omega*t) + atan(x)
\log_2 n + \ln|x|                        => log(n, 2) + log(abs(x))
\max\{a, b\} \lfloor x \rfloor           => Max(a, b)*floor(x)
\left|x\right| + |y||z|                  => abs(x) + abs(y)*abs(z)
(n-1)! \, n!!                            => factorial(n - 1)*factorial2(n)
f'(x) + f''(x)                           => Derivative(f(x), x) + Derivative(f(x), x, 2)
\frac{d^2}{dz^2} z^3                     => Derivative(z^3, z, 2)
\frac{\partial}{\partial x}(x y) + x     => Derivative(x*y, x) + x
\left[\frac{d}{dz} z^k\right]_{z=1}      => Subs(Derivative(z^k, z), z, 1)
\left. x^2 \right|_{x=a}                 => Subs(x^2, x, a)
\Big[x^2\Big]_0^1                        => Subs(x^2, x, 1) - Subs(x^2, x, 0)
\int_0^1 \int_0^y x y \, dx \, dy        => Integral(x*y, (x, 0, y), (y, 0, 1))
\int_0^\infty dx \, e^{-x}               => Integral(exp(-x), (x, 0, oo))
\int_1^2 \frac{\mathrm{d}x}{x} + 1       => Integral(1/x, (x, 1, 2)) + 1
\sum_{k=0}^n \binom{n}{k} x^k + 1        => Sum(binomial(n, k)*x^k, (k, 0, n)) + 1
\sum_{0 \le k < n} k                     => Sum(k, (k, 0, n - 1))
\sum_{i=1}^3 (a_{1,i} + a_{2,i})         => Sum(a_(1, i) + a_(2, i), (i, 1, 3))
\prod_{i=1}^n i \sum_{i=1}^n i           => Product(i, (i, 1, n))*Sum(i, (i, 1, n))
\lim_{x \to 0^+} x \ln x                 => Limit(x*log(x), x, 0, "+")
\begin{cases} x & x > 0 \\ 0 & \text{otherwise} \end{cases} => Piecewise((x, x > 0), (0, True))
\frac{α² − β₁}{√2} × π                   => (alpha^2 - beta_1)/sqrt(2)*pi
1{,}000 + 2\,000 + 3,000                 => 1000 + 2000 + 3000
0{,}125                                  => 0.125
x[n] + x[n-1]                            => x(n) + x(n - 1)
\underbrace{a + b}_{c} + \color{red} d   => a + b + d
\Delta t \cdot \hbar                     => Delta_t*hbar
\frac{[ES]}{[E]_0 [\mathrm{H}^+]}        => conc_ES/(conc_E_0*conc_H_plus)
E[X] + E_t[X] + \mathbf{E}(C_s)          => E_X + E_t_X + E_C_s
\langle E^2 \rangle \Delta G^\circ       => mean_E_pow_2*Delta_G_circ
\partial_x^2 (x y)                       => Derivative(x*y, x, 2)
\int_0^1 v \dd{v}                        => Integral(v, (v, 0, 1))
"""

REFUSED = r"""
1/2x                        => a/bc may mean
\sin x/2                    => includes the division
\ln(x)^2                    => argument of
a(t-1)                      => product or a call
F(1+y)^{-T}                 => product or a call
\frac{d}{dT}[RT]            => concentration or a product
\mathcal{L}\{t\}            => transform
\langle a, b \rangle        => inner product
(-8)^{1/3}                  => root of a negative
x^10                        => needs braces
2\frac{1}{2}                => mixed number
1 + 2 + \dots + n           => dots
a \pm b                     => two values
\mathbf{x} + 1              => vector
f^{-1}(x)                   => inverse
\int_0^1 x                  => does not name its variable
\sum_{k=1}^n k + k          => add brackets
\prod_{k=1}^n k \cdot c     => add brackets
x + O(x^2)                  => order of size
\foo{x}                     => \foo is not known
(x + 1                      => not closed
{x + 1}^2                   => braces
(1,200)                     => pair
\frac{dy}{dx}               => y(x)
J_0(x)                      => special function
B(a, b)                     => special function
"""


def rows(table):
    return [tuple(part.strip() for part in line.split(" => ")) for line in table.strip().splitlines()]


@pytest.mark.parametrize(("latex", "plain"), rows(READ))
def test_reads(latex, plain):
    (claim,) = parse_latex_claims(f"$0 = {latex}$")
    assert str(claim.right) == plain


@pytest.mark.parametrize(("latex", "cause"), rows(REFUSED))
def test_refuses_what_is_ambiguous_or_unknown(latex, cause):
    with pytest.raises(NotationError) as error:
        parse_latex_claims(f"$0 = {latex}$")
    assert cause in str(error.value)


def test_an_error_points_at_its_place():
    with pytest.raises(NotationError) as error:
        parse_latex_claims(r"\frac{1}{2} = x \oplus y")
    assert error.value.position == 16


def test_chains_conditions_and_assumptions():
    first, second = parse_latex_claims(r"\sqrt{x^2} = |x| \le y, \quad y > 0", r"x \in (0, 1]")
    assert (str(first), str(second)) == ("sqrt(x^2) = abs(x)", "abs(x) <= y")
    assert [str(condition) for condition in first.assumptions] == ["0 < x", "x <= 1", "y > 0"]


def test_plain_claim_with_latex_assumption():
    (claim,) = parse_latex_claims("sqrt(mu^2) = mu", r"\mu \ge 0")
    assert str(claim.assumptions[0]) == "mu >= 0"
    assert not looks_like_latex("sqrt(x^2) = x")


def test_an_antiderivative_is_differentiated():
    (claim,) = parse_latex_claims(r"\int \cos x \, dx = \sin x + C")
    assert str(claim) == "cos(x) = Derivative(sin(x), x)"


def test_verify_takes_latex(workings):
    assert workings("verify", r"\frac{1}{x} - \frac{1}{x+1} = \frac{1}{x(x+1)}").status == 0
    assert workings("verify", r"\sqrt{x^2} = x").status == 1
    assert workings("verify", r"\sqrt{2} \approx 1.414").status == 0
    assert workings("verify", r"\frac{1}{2 = x").status == 2


PARTS = r"""x y f e i d E P 1 0 2.5 , . ; : = = = < + - / ^ _ ' ! | ( ) [ ] { } & \\ \{ \} \frac \sqrt \int \sum \prod
\lim \to \in \infty \sin \log \left( \right) \left. \right| \quad \dots \text{if} \text{m} \mathbb{R} \partial \approx
\begin{cases} \end{cases} \begin{aligned} \end{aligned} \tag{1} \hat \, dx _{k=1} ^{2} (x) \% \equiv \newcommand $ %"""


@settings(max_examples=150)
@given(st.lists(st.sampled_from([*PARTS.split(), " "]), max_size=14).map(" ".join))
def test_any_formula_is_read_or_refused(tmp_path_factory, latex):
    path = tmp_path_factory.getbasetemp() / "any.md"
    path.write_text(f"Let $f(x) = x$. Then $${latex}$$ where ${latex}$.")
    for read in (lambda: parse_latex_claims(f"${latex}$"), lambda: read_document(path).path):
        try:
            assert read()
        except InputError as error:
            assert str(error)
