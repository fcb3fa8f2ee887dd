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
    assert all(has_points(view.draw()) for view in app.views.values())
