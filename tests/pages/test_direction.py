from tests import writers
from tests.pages.session import charts, loaded, visit, words


def test_one_component_is_corrected_but_not_rotated():
    library = loaded(one=writers.at2(writers.shaking()[0]))
    assert charts(visit("cor", {"cor.tab": "response"}, library))
    assert "two horizontal components" in words(visit("dir", library=library))
    assert (
        "two horizontal" in visit("dir", {"dir.tab": "library"}, library).dataframe[0].value.Why[0]
    )
