import json
import math
from datetime import date
from pathlib import Path

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from quaylog.cli.json_text import json_pieces

LEAVES = st.none() | st.booleans() | st.integers() | st.text() | st.integers(-9999, 9999).map(lambda n: n / 8)
VALUES = st.recursive(LEAVES, lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.text(), inner, max_size=3))


@settings(derandomize=True, max_examples=40, deadline=None)
@given(VALUES)
def test_it_is_the_text_of_the_standard_library(value):
    for nested in (value, {"a": [{"b": value}]}):
        assert "".join(json_pieces(nested)) == json.dumps(nested, indent=2)


def test_what_json_lacks_is_made_plain():
    value = {31.5: (math.nan, -math.inf, np.float32(0.5), np.arange(2), date(2026, 5, 4), Path("a"), 1 / 3, 1e-9 / 3)}
    plain = {"31.5": [None, None, 0.5, [0, 1], "2026-05-04", "a", 0.333333, 3.3333e-10]}
    assert json.loads("".join(json_pieces(value))) == plain
