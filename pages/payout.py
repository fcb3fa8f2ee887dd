"""The spread of the dividends around their mean."""

import riskcore as rc
from riskcore import plots, presets
from riskcore.formatting import number, percent, round_up
from riskcore.scenario import Scenario
from riskcore.sliders import Slider
from riskcore.strategies.inputs import DISCOUNT
from riskcore.strategies.phrases import barrier_scope
from riskcore.ui.frame.page import Page, View
from riskcore.ui.inputs import shared as inputs
from riskcore.ui.inputs.controls import current
from riskcore.ui.worked import policies as worked

ABOUT = r"""
Everything above the barrier $b$ is paid out until ruin, and $D$ is the present value of it all.
With $W_k$ the scale function at the discount rate $kq$, and a surplus $x \le b$,
$$E\,D^n = n!\,\frac{W_n(x)}{W_n(b)} \prod_{k=1}^n \frac{W_k(b)}{W_k'(b)}.$$
Nothing is paid if ruin comes before the barrier is reached, which has probability
$1 - W_0(x)/W_0(b)$. The histogram is not simulated: it comes from the same recursion at complex
$n$, and its probabilities are right to 0.002.

Source: Kyprianou 2013, *Gerber–Shiu Risk Theory*, chapter 6.
"""
examples = [
    presets.Preset(
        "One firm in five pays nothing",
        presets.lundberg(1.5, 1, law="exponential", rate=1),
        {"discount": 0.05, "surplus": 2, "barrier": 4, "amount": 8},
    ),
    presets.TEXTBOOK,
    presets.HEAVY_TAIL,
    presets.BROWNIAN,
]
with Page("How sure are the dividends?", examples) as page:
    model = page.model()
    high, best = inputs.money_range(model), rc.de_finetti(model, discount=current(DISCOUNT))
    start = inputs.suggested("barrier", round_up(best.barrier or high / 5))
    worth = round_up(float(best.value(high / 5)))
    given = page.inputs(
        Slider("barrier", "Barrier", "b: all capital above it is paid out.", start, 0, high),
        inputs.surplus(model),
        DISCOUNT,
        Slider(
            "amount",
            "Hoped for",
            "A present value of the dividends that you want to beat.",
            inputs.suggested("amount", worth),
            0,
            4 * worth,
        ),
    )
    x, amount = given["surplus"], given["amount"]
    payout = rc.dividend_moments(model, barrier=given["barrier"], discount=given["discount"])
    mean, spread = payout.mean(x), payout.standard_deviation(x)
    none = percent(float(payout.no_dividend_probability(x)))
    beats = percent(round(float(payout.tail_probability(x, amount)), 3))
    page.headline(
        {
            "Mean": mean,
            "Standard deviation": spread,
            "No dividend at all": none,
            "More than hoped": beats,
        },
        f"The dividends are worth **{number(mean)}** on average, give or take {number(spread, 3)}. "
        f"They exceed {number(amount)} with probability **{beats}**.",
        scope=f"The best barrier from here is {number(best.best_from(x).barrier)}. "
        + barrier_scope(best),
    )
    page.charts(
        law=View("Histogram", lambda: plots.payout_histogram(payout, x)),
        barriers=View("By barrier", lambda: plots.payout_against_barrier(payout, x)),
    )
    page.finish(
        Scenario("dividend_moments", model, given),
        ABOUT,
        lambda: worked.payout(payout, given["discount"], x),
    )
