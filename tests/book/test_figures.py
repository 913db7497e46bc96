"""Sharing the examples with a second process."""

import pytest

from rlsproof.paper.book import figures


@pytest.mark.long
def test_an_example_comes_back_with_its_picture():
    with figures.being_drawn([7]) as results:
        (result,) = results
    assert result.number == 7 and figures.pixels(result.png)[0] > 600
