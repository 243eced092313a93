import copy
import json
import pickle
from gettext import NullTranslations

import numpy as np
import pytest

from core import InputError
from core.model.message import (
    SEMICOLON,
    Message,
    as_plain,
    from_plain,
    joined,
    msg,
    plural,
    translated,
)


class Japanese(NullTranslations):
    def gettext(self, template):
        known = {
            "{what} in {file}": "{file}の{what}",
            "Record": "記録",
            "; ": "、",
            "({what})": "".join(["({", "what})"]),
        }
        return known.get(template, template)

    def ngettext(self, one, many, count):
        return "{count}地点"


COUNTED = plural("{count} station", "{count} stations", np.int64(2))
NESTED = joined([msg("{what} in {file}", what=COUNTED, file="{x}"), "", "Record"], SEMICOLON)


@pytest.mark.parametrize(
    "journey",
    [
        lambda message: message,
        copy.deepcopy,
        lambda message: pickle.loads(pickle.dumps(message)),
        lambda message: from_plain(json.loads(json.dumps(as_plain(message)))),
        lambda message: str(pickle.loads(pickle.dumps(InputError(message)))),
    ],
)
def test_a_message_is_english_until_translated_and_users_text_never_is(journey):
    assert journey(NESTED) == "2 stations in {x}; Record"
    assert translated(journey(NESTED), Japanese()) == "{x}の2地点、Record"


def test_a_template_that_reads_the_same_in_both_languages_still_translates_its_values():
    assert translated(msg("({what})", what=msg("Record")), Japanese()) == "(記録)"


def test_one_is_singular():
    assert plural("{count} station", "{count} stations", 1) == "1 station"


@pytest.mark.parametrize("template", ["{what.__class__:999999999}", "{what} in {file}"])
def test_a_message_from_a_file_that_suits_no_template_keeps_its_text(template):
    assert translated(Message("as saved", template, None, {"what": 1}), Japanese()) == "as saved"
