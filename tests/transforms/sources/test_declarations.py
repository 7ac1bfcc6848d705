import subprocess
import sys

import pytest

from tests.reading import codes, read
from transforms.sources.paths import companion_of, is_passed_over
from transforms.sources.registry import SOURCES
from transforms.sources.templates import templates


@pytest.mark.parametrize("name", templates())
def test_a_template_is_read_without_a_finding(name):
    [source] = {one.name for one in SOURCES.values() for form in one.forms if f"{form.name}.csv" == name}
    tables = read(source, {name: templates()[name]})
    assert (tables["readings"]["status"].tolist(), codes(tables)) == (["read"], [])


def test_only_known_noise_is_passed_over():
    noise = ["borings/PIC/a.JPG", "damage/~$a.xlsx", "roads/.git/x.csv", "roads/a.shp.xml", "pipes/README.txt"]
    assert all(map(is_passed_over, noise))
    assert not any(map(is_passed_over, ["borings/a.XML", "roads/a.kml", "damage/a.txt", "roads/a.dbf", "pipes/a"]))
    assert [companion_of(path) for path in ("roads/a.DBF", "roads/a.shp")] == [".shp", None]


def test_declarations_load_without_pandas():
    code = "import sys, transforms.sources.templates, transforms.sources.paths; print('pandas' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "False\n"
