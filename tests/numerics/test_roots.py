"""A root search never passes off an end of its bracket as a root."""

import numpy as np
import pytest

from riskcore.numerics.roots import NoRootError, rising_root, root, root_below, roots


@pytest.mark.parametrize(
    "search",
    [
        lambda: root(np.exp, 0, 1),
        lambda: roots(np.exp, 0, [1, 2]),
        lambda: roots(lambda x: x - 1.5, 0, [1, 2, 3, 4, 5]),
        lambda: rising_root(lambda x: -1.0, 1),
        lambda: rising_root(lambda x: 1.0, 1),
    ],
)
def test_no_sign_change_is_an_error(search):
    with pytest.raises(NoRootError, match="has no solution between"):
        search()


def test_a_function_that_ends_before_its_root_has_none():
    assert root_below(lambda x: x - 3, 2, 1) is None
    assert root_below(lambda x: x - 3, 4, 1) == pytest.approx(3)
