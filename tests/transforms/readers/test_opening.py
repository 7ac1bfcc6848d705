import subprocess
import sys

import pytest

from tests.reading import log

READ = """
import sys
from transforms.readers.batch import read_files
from transforms.readers.files.opened import InputFile
from transforms.settings.sources.section import SourceSettings
from transforms.sources.ground.borings import BORINGS

tables = read_files(BORINGS, [InputFile("a", sys.argv[1], sys.stdin.buffer.read())], SourceSettings())
assert len(tables["logged_sites"]) == 1
print(*sys.modules)
"""
OF_OTHER_FORMATS = {"pyproj", "pyogrio", "pyarrow.parquet", "python_calamine", "olefile", "xlrd"}
OF_TABLES = {"shapely", "transforms.readers.tables", "transforms.readers.layout"}


@pytest.mark.parametrize(
    ("name", "content", "unneeded"),
    [("a.xml", log(), OF_TABLES), ("a.csv", "boring,lon,lat\nB-1,139.9,35.6\n", set())],
    ids=["xml", "csv"],
)
def test_a_file_loads_no_library_that_it_does_not_need(name, content, unneeded):
    child = subprocess.run([sys.executable, "-c", READ, name], input=content.encode(), capture_output=True, check=True)
    assert set(child.stdout.decode().split()) & (OF_OTHER_FORMATS | unneeded) == set()
