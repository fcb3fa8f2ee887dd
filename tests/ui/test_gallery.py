import mpmath as mp
import pytest

from riskcore.ui.gallery import EXHIBITS
from tests.support.figures import has_points


@pytest.mark.parametrize("name", EXHIBITS)
def test_a_printed_number_differs_exactly_where_an_erratum_is_marked(name):
    for entry in EXHIBITS[name].entries:
        assert entry.agrees(slack=1) != bool(entry.erratum), (entry.label, entry.computed)


@pytest.mark.parametrize("name", EXHIBITS)
def test_every_exhibit_opens_by_its_link(visit, name):
    app = visit("gallery", exhibit=name)
    assert not app.error
    assert not app.warning
    errata = [entry for entry in EXHIBITS[name].entries if entry.erratum]
    assert app.metric[2].value == str(len(errata))
    assert sum(text.value.count("✗") for text in app.markdown) == len(errata)
    assert all(has_points(view.figures()) for view in app.views.values())


def test_the_larger_rates_of_f8_are_those_of_a_pade_approximant_in_60_digits():
    with mp.workdps(60):
        shift = mp.mpf("1.6")
        # The shifted moments of Lomax claims are values of Tricomi's function.
        series = [(-1) ** k * 1.5 * mp.hyperu(k + 1, k - 0.5, shift) for k in range(16)]
        poles = mp.polyroots(mp.pade(series, 7, 8)[1], maxsteps=500, extraprec=300, asc=True)
        rates = sorted(float(-pole - shift) for pole in poles)
    entries = [entry for entry in EXHIBITS["pade"].entries if entry.label.startswith("f8, rate")]
    assert [entry.computed for entry in entries] == pytest.approx(rates, rel=1e-8)
