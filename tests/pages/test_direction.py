from tests import writers
from tests.pages.session import charts, loaded, visit, words


def test_one_component_is_corrected_but_not_rotated():
    workspace = loaded(one=writers.at2(writers.shaking()[0]))
    assert charts(visit("cor", {"cor.tab": "response"}, workspace))
    assert "two horizontal components" in words(visit("dir", workspace=workspace))
    assert (
        "two horizontal"
        in visit("dir", {"dir.tab": "library"}, workspace).dataframe[0].value.Why[0]
    )
