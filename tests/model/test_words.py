import pytest

from cellstudio.model.words import percent


@pytest.mark.parametrize(
    ("share", "decimals", "text"),
    [(0.4567, 1, "45.7%"), (0.997, 0, "99%"), (0.99999, 1, "99.9%"), (1 - 1e-15, 1, "100.0%"), (1.25, 0, "125%")],
)
def test_only_all_is_a_hundred_percent(share, decimals, text):
    assert percent(share, decimals) == text
