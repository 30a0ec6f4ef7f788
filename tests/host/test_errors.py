from pathlib import Path

import pytest

from quaylog.errors import InputError
from quaylog.packed_files import open_input
from quaylog.readers import read_history
from quaylog.survey.toml_file import parse_toml, read_toml


@pytest.mark.parametrize("read", [read_toml, open_input, lambda path: read_history([path])])
@pytest.mark.parametrize("ending", [".txt", ".csv"])
def test_a_missing_file_names_the_one_to_which_an_editor_added_an_ending(tmp_path, read, ending):
    with pytest.raises(InputError, match=r"a\.csv: there is no such file.*\. Check the name\.$"):
        read(tmp_path / "a.csv")
    (tmp_path / f"a.csv{ending}").write_text("")
    with pytest.raises(InputError, match=f"There is one named a.csv{ending}"):
        read(tmp_path / "a.csv")


@pytest.mark.parametrize(
    ("name", "text", "advice"),
    [
        ("a.toml", "[vessel]\n[site]\n[vessel]\n", r"Move its keys under the first one\.$"),
        ("a.toml", "steady = true\nsteady = true\n", r"Give it only once\.$"),
        ("meter.csv", "time,LAeq\n", "quaylog review FILE$"),
    ],
)
def test_a_slip_in_following_a_guide_is_explained(name, text, advice):
    with pytest.raises(InputError, match=advice):
        parse_toml(text, Path(name))
