"""Right sentences, and sentences with one slip. The words around a formula decide how it is taken."""

import pytest

import checks

RIGHT = r"""
In the dilute limit, $$\Pi = -c\ln(1-x) = cx.$$
Since $x \ll 1$, $$K = \frac{cx^2}{1-x} = cx^2.$$
Dropping terms without $\mu$, $$Q = (x-\mu)^2 = \mu^2 - 2x\mu.$$
Neglecting the product, $$A = (1+a)(1+b) = 1 + a + b.$$
By Taylor's formula, $$y = \sqrt{1+x} = 1 + \frac x2.$$
$$S = \ln N! = N\ln N - N$$
$$H = (a + a^\dagger)^2 = a^2 + 2a^\dagger a + 1 + (a^\dagger)^2$$
For one mole, $$W = \int_1^x \frac{nR}{V}dV = R\ln x.$$
$$S = \sum_{i=1}^n x_i^2 = \sum_{i=1}^n x_i$$
$$m = \int_0^\infty t e^{\lambda t}dt = \frac{1}{\lambda^2}$$
In equilibrium, $$Q = a - bp = bp - a/2.$$
For a projection $P$, $$(I-P)^2 = I - P.$$
Let $f(x) = x^2$. So $f'(x) = 2x$. Next comes $f(x) = x^3$, for which $f'(x) = 3x^2$.
For a disc $I = \frac12 MR^2$. For a sphere we get $I = \frac25 MR^2$.
The density is $f(x) = 2x$ on the unit interval, so $$m = \int_{-\infty}^\infty x f(x)\,dx = \frac23.$$
Let $h = s$ and $B(u) = u^2$. Now $$B(h) = h^3,$$ so $B'(h) = 3h^2$.
We put $c = 1$. **Example.** $$E = \frac{m c^3}{c} + p = m + p$$
"""

VERIFIED = r"""
$$V = u + \beta V = u + \beta u + \beta^2 V$$
Let $\rho = \lambda/\mu < 1$. $$\sum_{n=0}^\infty \rho^n = \frac{\mu}{\mu-\lambda}$$
Let $p$ be between 0 and 1. $$\sum_{k=0}^\infty p^k = \frac{1}{1-p}$$
With $\omega^2 = k/m$ and $x(t) = A\cos\omega t$, $$m x''(t) = -k x(t).$$
$$\frac{X(t)}{P} = e^{-t}, \qquad \frac{X(2t)}{P} = e^{-2t}$$
Let $\beta = 1/T$ and $Z = e^{-\beta h}$. Then $$-\frac{\partial}{\partial\beta}\ln Z = h.$$
Let $m = \frac13\sum_{i=1}^3 x_i$. Then $$\sum_{i=1}^3 x_i = 3m.$$
Let $g(x) = ax - x^2$, $x^* = a/2$. Hence $g(x^*) = a^2/4$.
If $a = b$ it is simple. Then $$D = (a+b)^2 = 4ab.$$
$$NPV = a + b, \qquad 2\,NPV = 2a + 2b$$
$$y(t) = y(0) e^t, \qquad y(0) = 2, \qquad y(t) - y(0) = y(0)(e^t - 1)$$
"""

SLIPS = r"""
If $p = 1/2$ the game is fair. In general the variance is $$v = p - p^2 = p^2.$$
The case $a = b$ is trivial. Otherwise $$D = (a+b)^2 = 2a^2 + 2b^2.$$
$$V = \frac{r^2}{h^2}\cdot\frac{h^3}{3} = \frac{r^2}{3}$$
$$Z = \int_{-\infty}^\infty e^{-ax^2}\,dx = \sqrt{\pi}$$
$$\frac{1}{n} - \frac{1}{n+1} = \frac{2}{n(n+1)}$$
For a binary outcome the variance is $$v = p - p^2 = p(1+p).$$
The false positive rate is $$r = 1 - \frac{a}{a+b} = \frac{2b}{a+b}.$$
The chance that the part fails is $$\int_0^t e^{-s}ds = 1 + e^{-t}.$$
Ignoring friction, the range is $$R = v\cdot\frac{2v}{g} = \frac{v^2}{g}.$$
The second-order derivative is $$\frac{d^2}{dx^2}x^4 = 4x^2.$$
Let $C(Q) = K/Q + Q$. Solving gives $Q^* = \sqrt K$, so $$C(Q^*) = 3\sqrt{K}.$$
The Taylor series is $$y = e^x = \sum_{n=1}^\infty \frac{x^n}{n!}.$$
$$D = \sum_{i=1}^n (y_i - bx_i) = \sum_{i=1}^n y_i + b\sum_{i=1}^n x_i$$
$$Z = \frac{1}{1-e^{-x}} = \sum_{n=0}^\infty e^{nx}$$
Let $G(z) = az^3$ for $|z| \le 1$. Then $$V = G''(1) + G'(1) = 8a.$$
In equilibrium, $$p = a - \frac{a-c}{2} = \frac{a-c}{2}.$$
"""


@pytest.mark.parametrize("text", RIGHT.strip().splitlines())
def test_no_false_alarm(outcomes, text):
    found = outcomes(text.replace("**Example", "\n\n**Example"))
    assert found
    assert "refuted" not in found


@pytest.mark.parametrize("text", VERIFIED.strip().splitlines())
def test_the_last_step_is_verified_by_what_came_before(outcomes, text):
    found = outcomes(text)
    assert "refuted" not in found
    assert found[-1] == "proved"


@pytest.mark.parametrize("text", SLIPS.strip().splitlines())
def test_a_slip_is_found(outcomes, text):
    assert outcomes(text)[-1] == "refuted"


def test_a_finding_names_the_value_at_which_the_slip_does_not_show(write):
    result = checks.check(write(r"$$m = k\theta^2 + (k\theta)^2 = k\theta(k\theta + 1)$$"), budget=120, jobs=1)
    (verdict,) = result.verdicts.values()
    assert [suggestion.change for suggestion in verdict.suggestions] == ["change 1 to theta", "assume theta = 1"]


def test_a_wrong_limit_is_mended_where_both_sides_are_integrals(write):
    text = r"$$\int_0^\infty e^{-ax}\,dx = \int_0^1 2e^{-2ax}\,dx$$"
    (verdict,) = checks.check(write(text), budget=120, jobs=1).verdicts.values()
    assert verdict.suggestions[0].change == "change the upper limit from 1 to oo"


def test_a_result_shows_its_findings_and_coverage_in_jupyter(write):
    result = checks.check(write(r"$$S = (a(t) + b)^2 = a(t)^2 + b^2$$", "a_b.md"), budget=120, jobs=1)
    shown = result._repr_markdown_()
    assert "a&#95;b.md:1" in shown
    assert "Counterexample" in shown
    assert "for want of a declaration: b." in shown
    assert "unknown functions: a." in shown
    assert repr(result) == "<a_b.md: 1 checked: 0 proved, 0 confirmed, 1 refuted, 0 undecided>"
