import subprocess
import sys
import zipfile
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.deliveries import LOG_ROWS, delivery, with_first_entry
from tests.reading import codes, log, read
from transforms.readers.files import limits
from transforms.readers.files.limits import MAX_XML_BYTES, MAX_XML_DEPTH, MAX_XML_MARKS, MAX_ZIP_MEMBERS, MIB

UNDER_A_CAP = """
import resource, sys
from pathlib import Path
import psutil
from tests.reading import codes, read
resource.setrlimit(resource.RLIMIT_CPU, (20, 20))
allowed = psutil.Process().memory_info().data + 200 * 1024**2
for path in sorted(Path(sys.argv[1]).iterdir()):
    resource.setrlimit(resource.RLIMIT_DATA, (allowed + path.stat().st_size, resource.RLIM_INFINITY))
    source = "borings" if path.suffix in (".xml", ".zip") else "roads"
    print(path.name, *codes(read(source, {path.name: path.read_bytes()})))
"""


@pytest.mark.skipif(sys.platform != "linux", reason="the cap on memory is Linux's")
def test_files_past_the_limits_are_refused_under_a_cap_on_memory_and_time(tmp_path):
    entities = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(12))
    (tmp_path / "entities.xml").write_text(f'<!DOCTYPE a [<!ENTITY e0 "x">{entities}]><a b="&e12;">&e12;</a>')
    (tmp_path / "deep.xml").write_text("<a>" * (MAX_XML_DEPTH + 2) + "</a>" * (MAX_XML_DEPTH + 2))
    (tmp_path / "wide.xml").write_text("<a>" + "<b/>" * 5 * MAX_XML_MARKS + "</a>")
    (tmp_path / "wide.kml").write_text("<kml>" + "<b/>" * limits.MAX_KML_MARKS + "</kml>")
    (tmp_path / "features.geojson").write_text('"Feature",' * (limits.MAX_ROWS + 1))
    (tmp_path / "values.geojson").write_text("[" + "[]," * (limits.MAX_CELLS // 2) + "0]")
    sizes = {"xml": MAX_XML_BYTES, "kml": MAX_XML_BYTES, "geojson": limits.MAX_TABLE_BYTES}
    for suffix, most in (sizes | {"gpkg": limits.MAX_TABLE_BYTES}).items():
        with (tmp_path / f"large.{suffix}").open("wb") as large:
            large.truncate(most + 1)
    (tmp_path / "many.zip").write_bytes(b"PK\x01\x02" * (MAX_ZIP_MEMBERS + 1))
    packing = {"mode": "w", "compression": zipfile.ZIP_DEFLATED, "compresslevel": 1}
    with zipfile.ZipFile(tmp_path / "member.zip", **packing) as archive, archive.open("a.xml", "w") as member:
        for _ in range(300):
            member.write(bytes(MIB))
    (tmp_path / "member.kmz").write_bytes((tmp_path / "member.zip").read_bytes().replace(b"a.xml", b"a.kml"))
    (tmp_path / "understated.zip").write_bytes(
        with_first_entry((tmp_path / "member.zip").read_bytes(), 24, b"\1\0\0\0")
    )
    with zipfile.ZipFile(tmp_path / "total.zip", "w") as archive:
        for number in range(20):
            archive.writestr(f"{number}.xml", "")
            archive.infolist()[-1].file_size = 60 * MIB
    command = [sys.executable, "-c", UNDER_A_CAP, tmp_path]
    done = subprocess.run(command, capture_output=True, text=True, cwd=Path(__file__).parents[4])
    expected = {path.name: "too_large" for path in tmp_path.iterdir()}
    expected |= {"entities.xml": "xml_entity", "understated.zip": "unreadable_file"}
    assert dict(map(str.split, done.stdout.splitlines())) == expected, done.stderr


def test_no_other_file_is_loaded(tmp_path):
    (other := tmp_path / "other.dtd").write_text("<! this would break the parse")
    with_dtd = log().replace("BED0300.DTD", other.as_uri())
    with_entity = log(name="&x;").replace('DTD">', f'DTD" [<!ENTITY x SYSTEM "{other.as_uri()}">]>')
    tables = read("borings", {"a.xml": with_dtd, "b.xml": with_entity})
    assert (tables["readings"]["status"].tolist(), codes(tables)) == (["read", "rejected"], ["xml_entity"])


def test_an_end_of_file_mark_and_a_short_version_are_ordinary():
    tables = read("borings", {"a.xml": (log(*LOG_ROWS, version="3.0") + "\r\n\x1a").encode("cp932")})
    assert (tables["readings"]["records_read"][0], codes(tables)) == (3, [])


@given(
    st.sampled_from(list(delivery().values())),
    st.sampled_from(["utf-8", "utf-8-sig", "cp932", "utf-16"]),
    st.randoms(use_true_random=True),
)
def test_cut_and_shuffled_xml_is_read_or_rejected(text, encoding, random):
    data, pieces = text.encode(encoding), text.split("><")
    first, second = random.sample(range(len(pieces)), 2)
    pieces[first], pieces[second] = pieces[second], pieces[first]
    spot = random.randrange(len(data))
    files = {"whole.xml": data, "cut.xml": data[:spot], "shuffled.xml": "><".join(pieces).encode(encoding)}
    tables = read("borings", files | {"changed.xml": data[:spot] + random.randbytes(1) + data[spot + 1 :]})
    assert tables["readings"]["status"].tolist()[:2] == ["read", "rejected"]
    whole = [tables[name].query("file_id == 'whole.xml'") for name in ("logged_tests", "logged_samples")]
    assert [*whole[0]["blows"], *whole[1]["fines_pct"]] == ([15] if "SOILTESTLIST" in text else [5])
