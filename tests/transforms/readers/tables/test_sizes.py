"""Small files that would be vast once opened."""

import io
import struct
import subprocess
import sys
import zipfile
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from tests.workbooks import old_workbook, workbook

ROWS = [["route", "pavement_cm"], ["A", 5]]
READ_UNDER_A_CAP = """
import resource, sys
from pathlib import Path
resource.setrlimit(resource.RLIMIT_DATA, (2**30, 2**30))
resource.setrlimit(resource.RLIMIT_CPU, (60, 60))
from tests.reading import codes, read
for path in Path(sys.argv[1]).iterdir():
    print(path.name, *codes(read("pavement", {path.name: path.read_bytes()})) or ["read"], flush=True)
"""


def altered(old, new, rows=ROWS, padding_mib=0):
    buffer = io.BytesIO()
    source = zipfile.ZipFile(io.BytesIO(workbook({"a": rows})))
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as target:
        for name in source.namelist():
            with target.open(name, "w") as member:
                member.write(source.read(name).replace(old, new))
                for _ in range(padding_mib if name.endswith("sheet1.xml") else 0):
                    member.write(b" " * 2**20)
    return buffer.getvalue()


def parquet(column):
    buffer = io.BytesIO()
    pq.write_table(pa.table({"route": column}), buffer, store_schema=False)
    return buffer.getvalue()


def old_altered(old, new):
    data = old_workbook(ROWS)
    assert data.count(old) == 1
    return data.replace(old, new)


@pytest.mark.skipif(sys.platform != "linux", reason="the cap on memory needs Linux")
def test_vast_tables_are_refused_under_a_cap_on_memory_and_time(tmp_path):
    repeated = pa.DictionaryArray.from_arrays(np.zeros(200_000, "int32"), ["x" * 30_000])
    number, extent = struct.pack("<4H", 0x27E, 10, 1, 1), struct.pack("<2H2I2H", 0x200, 14, 0, 2, 0, 2)
    vast = {
        "rows.csv": b"route,pavement_cm\n" + b"A,5\n" * 2_000_001,
        "ragged.csv": b"route,pavement_cm" + b"," * 10_000 + b"\nA" * 100_000,
        "corner.xlsx": altered(b'r="B2"', b'r="XFD1048576"'),
        "padded.xlsx": altered(b"", b"", padding_mib=257),
        "shared.xlsx": altered(b">A<", b">" + b"x" * 2**20 + b"<", [["A"] * 50] * 50),
        "corner.xls": old_altered(number, struct.pack("<4H", 0x27E, 10, 65535, 65535)),
        "wide.xls": old_altered(number, struct.pack("<4H", 0x27E, 10, 65535, 600)),
        "rows.parquet": parquet(pa.nulls(2_000_001)),
        "repeated.parquet": parquet(repeated),
    }
    only_claimed = {
        "range.xlsx": altered(b'ref="A1:B2"', b'ref="A1:XFD1048576"'),
        "count.xlsx": altered(b'uniqueCount="3"', b'uniqueCount="4000000000"'),
    }
    false = {"range.xls": old_altered(extent, struct.pack("<2H2I2H", 0x200, 14, 0, 2**31, 0, 256))}
    for name, data in (vast | only_claimed | false).items():
        (tmp_path / name).write_bytes(data)
    command = [sys.executable, "-c", READ_UNDER_A_CAP, str(tmp_path)]
    run = subprocess.run(command, capture_output=True, text=True, cwd=Path(__file__).parents[4], check=False)
    assert run.returncode == 0, (run.stdout, run.stderr[:300])
    found = dict(line.split(maxsplit=1) for line in run.stdout.splitlines())
    assert found == dict.fromkeys(vast | false, "too_large") | dict.fromkeys(only_claimed, "read")
