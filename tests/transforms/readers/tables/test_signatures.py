"""Files whose suffix does not say what they are."""

import bz2
import gzip
import io
import lzma
import tarfile
import zipfile

import pytest
from hypothesis import given
from hypothesis import strategies as st
from xlwt.CompoundDoc import XlsDoc

from tests.reading import codes, read, values
from tests.workbooks import old_workbook, workbook

ROWS = [["路線名", "舗装厚(cm)"], ["髙洲線", 35]]
TEXT = "路線名\t舗装厚(cm)\r\n髙洲線\t35\r\n"
PAGE = "<html><body><table><tr><th>路線名<th>舗装厚(cm)<tr><td>髙洲線<td>35</table>"


def zipped(*names, first=b"x"):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name in names:
            archive.writestr(name, first)
    return buffer.getvalue()


def compound(name, stream=b"x" * 5000):
    buffer = io.BytesIO()
    XlsDoc().save(buffer, stream)
    old, new = (f"{one}\0".encode("utf-16-le") for one in ("Workbook", name))
    return buffer.getvalue().replace(old.ljust(64, b"\0") + bytes([len(old)]), new.ljust(64, b"\0") + bytes([len(new)]))


@pytest.mark.parametrize(
    ("name", "data", "format_"),
    [
        *((f"a{suffix}", workbook({"a": ROWS}), "Excel") for suffix in (".xls", ".csv", ".dat", "", ".zip", ".xml")),
        *((name, old_workbook(ROWS), "Excel") for name in ("a.xlsx", "a.txt", "a.xlt")),
        *(("a.xls", TEXT.encode(code), "delimited text") for code in ("cp932", "utf-16")),
        ("a.xlsx", TEXT.replace("\t", ","), "delimited text"),
        *(("a.xls", PAGE.encode(code), "HTML table") for code in ("cp932", "utf-8-sig", "utf-16")),
        ("a.csv", f"<meta charset=Shift_JIS>{PAGE}", "HTML table"),
    ],
    ids=lambda value: value if len(value) < 15 else "",
)
def test_a_table_is_read_under_any_suffix(name, data, format_):
    tables = read("pavement", {name: data})
    assert (values(tables, "route", "pavement_cm"), codes(tables)) == ([["髙洲線", 35]], [])
    assert tables["readings"]["format"].item() == format_


FOREIGN = {
    "Office": compound("EncryptedPackage"),
    "Excel": compound("Workbook", b"\x09\x08\x10\0\0\x06\x05\0" + bytes(12) + b"\x2f\0\x06\0" + bytes(5000)),
    "Word": compound("WordDocument"),
    "PowerPoint": zipped("ppt/presentation.xml"),
    "Excel (.xlsb)": zipped("xl/workbook.bin"),
    "OpenDocument (.ods)": zipped("mimetype", "content.xml", first=b"application/vnd.oasis.opendocument.spreadsheet"),
    "Excel 2003 XML": '<?xml version="1.0"?>\n<Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet"><Table>',
    "MHTML": f'MIME-Version: 1.0\nContent-Type: multipart/related; boundary="x"\n\n--x\n{PAGE}',
    "HTML": "<!DOCTYPE html><html><body>Session expired, log in again</body></html>",
    "PDF": b"%PDF-1.7\n%\xe2\xe3\n",
    "DocuWorks": b"\x60\x0e\x82\x01\x07\x80\x03\0\xc0\x13",
    "Access": b"\0\x01\0\0Standard ACE DB\0",
    "DXF": "  0\r\nSECTION\r\n  2\r\nHEADER\r\n",
    "DWG": b"AC1032\0\0\0",
    "SXF (P21, SFC)": "ISO-10303-21;\nHEADER;",
    "PNG": b"\x89PNG\r\n\x1a\n\0\0",
    "JPEG": b"\xff\xd8\xff\xe0\0\x10JFIF",
    "zip": zipped("a.csv"),
    "gzip": gzip.compress(TEXT.encode()),
    "bzip2": bz2.compress(TEXT.encode()),
    "xz": lzma.compress(TEXT.encode()),
    "tar": tarfile.TarInfo("a.csv").tobuf(),
    "K-NET, KiK-net": "Origin Time,2011/03/11 14:46:00\nLat.,38.1\nStation Code,XYZ001\n",
}


@pytest.mark.parametrize("source", ["pavement", "roads"])
@pytest.mark.parametrize("suffix", [".xlsx", ".csv", ".xml", ".geojson", ".bin"])
def test_a_foreign_format_is_named_under_any_suffix(source, suffix):
    tables = read(source, {f"{number}{suffix}": data for number, data in enumerate(FOREIGN.values())})
    assert tables["findings"]["value"].tolist() == list(FOREIGN)
    assert set(codes(tables)) == {"unsupported_format"}
    assert tables["readings"]["records_read"].sum() == 0


def test_a_page_with_a_title_spans_and_nested_tables():
    text = """<html><head><title>x</title><script>document.write("<td>9")</script>
    <link rel=stylesheet href="absent.css"></head><body><table><tr><td><p>単位：mm</p>
    <table><tr><th rowspan=2>路線<br>名<th colspan="3">舗装厚
    <tr><th>表層<th>上層路盤<th>下層路盤
    <tr><td rowspan=99><ruby>幹線<rt>カンセン</rt></ruby>&amp;1<td>50<td>&nbsp;150 <td>1,200
    <tr><td>10<sup>2</sup><td><span style="text-decoration: line-through">90</span><br>100<td>200
    </table></td></tr></table></body></html>"""
    tables = read("pavement", {"a.xls": text})
    found = values(tables, "route", "surface_cm", "base_cm", "subbase_cm")
    assert found == [["幹線&1", 5, 15, 120], ["幹線&1", None, 10, 20]]
    assert tables["findings"].set_index("code")["value"]["not_a_number"] == "10²"


def test_a_page_that_is_cut_short_or_vast_is_refused():
    files = {"a.xls": PAGE.removesuffix("5</table>"), "b.xls": f"<table><tr>{'<td colspan=1000>' * 40_000}</table>"}
    assert codes(read("pavement", files)) == ["unreadable_file", "too_large"]


def test_unclosed_tags_lose_no_row():
    text = "<table><tr><td>route<td>pavement_cm" + "<tr><td><font><b><div>A<td>5" * 3000 + "</table>"
    assert values(read("pavement", {"a.xls": text}), "pavement_cm") == [5] * 3000


PIECES = [
    "<table>",
    "</table>",
    "<tr>",
    "</tr>",
    "<td>",
    "</td>",
    "<td rowspan=0 colspan=2>",
    "<td hidden>",
    "<p>",
    "5",
]


@given(st.lists(st.sampled_from([*PIECES, "<s>", "<tbody>", "<br>", PAGE]), max_size=14))
def test_any_soup_of_tags_is_accounted_for(pieces):
    tables = read("pavement", {"a.xls": f"<html>{''.join(pieces)}</table>"})
    assert tables["readings"]["status"][0] == "read" or len(tables["findings"]) == 1
