import numpy as np
import pytest

from core.errors import InputError
from core.model.message import msg
from core.project import briefing
from core.project.briefing import Slide
from core.project.library import Library


def titles(library):
    return [slide.title for slide in briefing.slides(library)]


def test_slides_keep_the_order_that_a_list_would():
    library, expected, rng = Library(), [], np.random.default_rng(3)
    for step in range(80):
        slides, action = briefing.slides(library), rng.integers(4)
        index, places = int(rng.integers(len(slides) or 1)), int(rng.integers(-2, 3))
        if action == 0 or not slides:
            briefing.add(library, Slide("", "page", str(step)))
            expected.append(str(step))
        elif action == 1 and len(slides) > 4:
            briefing.remove(library, slides[index].id)
            del expected[index]
        else:
            briefing.move(library, slides[index].id, places)
            if 0 <= index + places < len(expected):
                expected.insert(index + places, expected.pop(index))
        assert titles(library) == expected


def test_a_removal_can_be_undone_and_a_title_cannot_be_emptied():
    library = Library()
    slide = briefing.add(library, Slide("", "page", "A", "note", {"record": "pacoima"}))
    briefing.reword(library, slide.id, title="")
    briefing.remove(library, slide.id)
    with pytest.raises(InputError, match="removed"):
        briefing.reword(library, slide.id, note="too late")
    library.undo()
    assert briefing.slides(library) == [slide]


def test_damaged_slides_are_left_out_and_the_limit_is_told(monkeypatch):
    library = Library()
    damaged = {"a": 1, "b": {"page": "p"}, "c": {"page": "p", "title": "t", "settings": {"x": 1}}}
    library.set_facts("briefing", damaged, msg("Damaged"))
    monkeypatch.setattr(briefing, "MOST_SLIDES", 1)
    briefing.add(library, Slide("", "page", "Sound"))
    assert titles(library) == ["Sound"]
    with pytest.raises(InputError, match="Remove one first"):
        briefing.add(library, Slide("", "page", "One more"))
