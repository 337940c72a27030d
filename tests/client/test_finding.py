import pytest

from terminal.client.finding import matches

BOND = "BTP 3.35 03/36 BTP IT0005358806 2036"


@pytest.mark.parametrize(
    "query", ["btp 36", "BTP 2036", "3,35", "03/36", "it00053", "8806", "36 btp", "  "]
)
def test_fragments_find_a_bond(query):
    assert matches(query, BOND)


@pytest.mark.parametrize("query", ["btp 35", "bund 36", "2035", "88", "(", "btp.*"])
def test_a_fragment_from_the_middle_of_a_figure_does_not(query):
    assert not matches(query, BOND)
