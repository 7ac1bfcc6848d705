import re
import shutil
import subprocess
from dataclasses import replace
from fractions import Fraction
from zipfile import ZipFile

import pandas as pd
import pytest
from pypdf import PdfReader
from pytest import approx
from python_calamine import CalamineWorkbook
from xlsxwriter.utility import xl_rowcol_to_cell

import ekijo
from benchmarks.report import in_memory
from ekijo.loose.boring_logs import read_overrides
from ekijo.loose.judging import judge_logs
from ekijo.sheets.formulas import STEPS
from ekijo.sheets.release import read_release
from ekijo.sheets.writing import WORDS, write_sheets
from ekijo.words import load_words
from tests.reading import layer, log, spt, water
from tests.studies import command
from transforms.liquefaction import columns
from transforms.liquefaction.methods.registry import METHODS
from transforms.liquefaction.surface_columns import STRAIN_COLUMNS, SURFACE_COLUMNS
from transforms.settings.default_soils import SOIL_CLASSES
from transforms.settings.ground import GroundSettings

HOSTILE = "=1+1 'a'/[b]"
LONG_NAME = "令和五年度国道三五七号浦安地区道路災害復旧に伴う地質調査𠮷田その二" * 3
# On both sides of every corner of the formulas for fines; gravel; dense sand; and clay, which is not judged.
FINES = [0, 5, 7, 9, 10, 15, 20, 34, 39, 40, 55, 60, 80, 3, 3, 3, 12, 25]
N_VALUES = [0, 1, 3, 5, 8, 12, 2, 4, 1, 3, 2, 1, 2, 9, 25, 60, 6, 16]
SCENARIOS = (
    *(ekijo.Scenario(name=method, method=method, pga_gal=300, magnitude=8) for method in METHODS),
    ekijo.Scenario(name="cw", method="tokyo2012", pga_gal=200, cw=0.8, n_factor=0.9, water_table_change_m=1),
    ekijo.Scenario(name="2-II", method="jra2017", design_motion="2-II", zone="B1"),
    ekijo.Scenario(name="2-I", method="jra2012", design_motion="2-I", zone="C"),
)
OVERRIDES = pd.DataFrame(
    {"boring": HOSTILE, "top_m": [17, 18], "bottom_m": [18, 19], "fines_pct": [33, None], "R": [None, 0.21]}
).assign(reason=["<r>lab</r>", "=triaxial"])


def varied_logs():
    sites = pd.DataFrame({"boring": [HOSTILE, "untested"], "lon": 139.9, "lat": [35.6, 35.7], "water_table_m": 0.5})
    layers = pd.DataFrame({"boring": [HOSTILE, HOSTILE, "untested"], "bottom_m": [19, 21, 8]})
    tests = pd.DataFrame({"boring": HOSTILE, "start_depth_m": [top + 0.15 for top in range(1, 21)]})
    samples = pd.DataFrame({"boring": HOSTILE, "top_m": range(1, 19), "bottom_m": [top + 0.5 for top in range(1, 19)]})
    return ekijo.read_borings(
        sites,
        layers.assign(soil=["中砂", "粘土", "細砂"]),
        tests.assign(n_value=[*N_VALUES, 3, 3]),
        soil_tests=samples.assign(fines_pct=FINES, d50_mm=[0.2] * 13 + [4, 2, 0.5, 0.2, 0.2]),
    )


def judged(logs, scenarios=SCENARIOS):
    return judge_logs(logs, scenarios, GroundSettings(), read_overrides([OVERRIDES], logs), layers=True)


def pages_of(path):
    return [page.extract_text() for page in PdfReader(path).pages]


def worksheets(path):
    """Saved values, as rows."""
    book = CalamineWorkbook.from_path(path)
    return [book.get_sheet_by_name(name).to_python(skip_empty_area=False) for name in book.sheet_names]


def below(rows, heading):
    """The places of each column that has this heading, down to the end of its table."""
    heads = [(row, cells.index(heading, 1)) for row, cells in enumerate(rows) if heading in cells[1:]]
    ends = [next(row for row in range(top + 1, len(rows)) if isinstance(rows[row][0], str)) for top, _ in heads]
    return [[(row, column) for row in range(top + 1, end)] for (top, column), end in zip(heads, ends, strict=True)]


def values_below(rows, heading):
    return [rows[row][column] for places in below(rows, heading) for row, column in places if rows[row][column] != ""]


def beside(rows, label):
    return [cell for cells in rows if cells[0] == label for cell in cells[1:] if cell != ""]


def assert_gives(path, tables):
    summary, rows, _ = worksheets(path)
    depths, pls = tables["liquefaction_depths"], tables["liquefaction_borings"]["pl"].dropna().tolist()
    assert values_below(rows, "FL") == approx(depths["fl"].dropna().tolist(), rel=1e-6)
    assert beside(rows, "Liquefaction index PL") == approx(pls, rel=1e-6)
    assert [pl for cells in summary if cells[0] == 1 for pl in cells[5::5]] == approx(pls, rel=1e-6)
    des = depths["de"].dropna().tolist()
    assert [float(Fraction(de)) for de in values_below(rows, "DE")[: len(des)]] == approx(des)


def without_results(source, target, changes):
    """A copy in which no formula has a saved result, and these places of the first boring have other numbers."""
    with ZipFile(source) as old, ZipFile(target, "w") as new:
        for name in old.namelist():
            xml = re.sub(r"</f><v>[^<]*</v>", "</f>", old.read(name).decode())
            for place, value in changes.items() if name.endswith("worksheets/sheet2.xml") else ():
                xml = re.sub(rf'(<c r="{xl_rowcol_to_cell(*place)}"[^>]*><v>)[^<]*', rf"\g<1>{value}", xml)
            new.writestr(name, xml)


@pytest.fixture(scope="module")
def workbook(tmp_path_factory):
    tables = judged(varied_logs())
    write_sheets(tables, path := tmp_path_factory.mktemp("sheets") / "sheets.xlsx", "en")
    return path, tables


def test_the_workbook_has_saved_results_and_text_stays_text(workbook):
    assert_gives(*workbook)
    _, first, second = worksheets(workbook[0])
    assert {HOSTILE, "=triaxial", "<r>lab</r>"} <= {str(cell).strip() for cells in first for cell in cells}
    settled_cm = workbook[1]["liquefaction_borings"]["settlement_cm"].dropna().tolist()
    assert beside(first, "Settlement‡ (cm)") == [*map(approx, settled_cm), *["not computed: it needs a magnitude"] * 3]
    assert set(beside(second, "Liquefaction index PL")) == {"No result: the soil to judge has no test"}


@pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed")
def test_libreoffice_recalculates_every_method_and_follows_a_change(workbook, tmp_path):
    path, tables = workbook
    as_logged, with_factor, *_ = below(worksheets(path)[1], "N")
    without_results(path, tmp_path / "same.xlsx", {})
    without_results(path, tmp_path / "edited.xlsx", {as_logged[2]: 11, with_factor[2]: 9.9})
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    convert = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", "out", "same.xlsx", "edited.xlsx"]
    subprocess.run(convert, cwd=tmp_path, check=True, capture_output=True, timeout=300)
    same, edited = (tmp_path / "out" / name for name in convert[-2:])

    assert_gives(same, tables)
    logs = varied_logs()
    n_values = logs.tests["n_value"].mask(logs.tests["depth_m"] == 3.3, 11)
    denser = judged(replace(logs, tests=logs.tests.assign(n_value=n_values)))
    assert (denser["liquefaction_borings"]["pl"] < tables["liquefaction_borings"]["pl"]).sum() == len(SCENARIOS)
    assert_gives(edited, denser)
    marks = [{text[:6] for text in beside(worksheets(book)[1], "Edits")} for book in (same, edited)]
    assert marks == [{"PL and"}, {"EDITED"}]


def test_the_pdf_shows_overrides_beside_the_log_and_what_is_second_hand(tmp_path):
    write_sheets(judged(varied_logs(), SCENARIOS[-3:]), tmp_path / "a.pdf", "en")
    pages = [" ".join(page.split()) for page in pages_of(tmp_path / "a.pdf")]
    text = " ".join(pages)
    assert f"1 {HOSTILE} *" in pages[0]
    assert "untested * No result: the soil to judge has no test" in pages[0]
    assert "17.00 – 18.00 overridden 33.0 <r>lab</r> 17.300 by the log judged 12.0" in text
    assert "Water table used (m) *1.50 0.50 0.50" in text
    assert "Water table in the log (m) 0.50" in text
    assert "confirmed for no later edition" in text
    unjudged = " ".join(page for page in pages if "2. untested" in page)
    assert "No result" in unjudged
    assert not re.search("Hazard by PL|Crust H1|Least FL", unjudged)


def test_the_command_gives_a_worked_case_under_two_motions(tmp_path):
    """Another program's: L, FL and DE at 5 m are 0.714, 0.350 and 1/3 in type I, and 1.111, 0.336 and 2/3 in II."""
    files = {
        "sites.csv": "boring,lon,lat,water_table_m\nB-1,139.9,35.6,1\n",
        "layers.csv": "boring,bottom_m,soil,unit_weight_kn_m3\nB-1,1,砂,18\nB-1,6,砂,19\n",
        "tests.csv": "boring,start_depth_m,n_value\nB-1,4.85,10\n",
        "samples.csv": "boring,top_m,bottom_m,fines_pct\nB-1,4,5,5\n",
    }
    for name, content in files.items():
        (tmp_path / name).write_text(content, "utf-8")
    design = ("--method", "jra2012", "--design-motion", "2-I,2-II", "--zone", "A2", "--ground-type", "II")
    done = command("judge", *(tmp_path / name for name in files), *design, "--sheet", tmp_path / "a.pdf")
    assert done.stdout.split()[0] == "scenario"
    assert "100%" in done.stderr
    text = " ".join(" ".join(pages_of(tmp_path / "a.pdf")).split())
    assert re.search(r" 0\.714 0\.350 \S+ \S+ \S+ 1/3 .* 0\.373 \S+ 1\.111 0\.336 \S+ \S+ \S+ 2/3 ", text)
    assert "Liquefaction index PL ≧" in text


def test_settlement_is_shown_by_test_and_marked_where_the_log_stops_short(tmp_path):
    """N = 1.7 · 1.2 · 2, so εv = 0.12 exp(-0.369 √4.08) = 5.69%, over 1.5 m at a depth of 2 m."""
    files = {
        "sites.csv": "boring,lon,lat,water_table_m\nB-1,139.9,35.6,1\n",
        "layers.csv": "boring,bottom_m,soil\nB-1,1,粘土\nB-1,2.5,砂\n",
        "tests.csv": "boring,start_depth_m,n_value\nB-1,1.85,2\n",
        "samples.csv": "boring,top_m,bottom_m,fines_pct\nB-1,1.9,2.1,0\n",
    }
    for name, content in files.items():
        (tmp_path / name).write_text(content, "utf-8")
    flags = ("--method", "jra2012", "--pga", 150, "--magnitude", 7.5, "--plot", tmp_path / "figure.pdf")
    done = command("judge", *(tmp_path / name for name in files), *flags, "--sheet", tmp_path / "a.pdf")
    assert re.search(
        r"settlement_cm +settlement_is_lower_bound +lsn .* 8\.5 +true +42\.7 +NULL +outside_chart",
        done.stdout,
        re.I | re.S,
    )
    sheet, figure = (" ".join(" ".join(pages_of(tmp_path / name)).split()) for name in ("a.pdf", "figure.pdf"))
    assert re.search(r"2\.000 1\.500 4\.08 \S+ 5\.69 8\.54 42\.71 Σ ≧ ?8\.54 ≧ ?42\.71", sheet)
    assert "unknown: the chart covers 200 to 500 gal only" in sheet
    assert "settlement 8.5 cm or more, LSN 42.7 or more, Ishihara: unknown (outside_chart)" in figure


def test_a_release_from_before_settlement_still_gives_its_sheets(built_study, tmp_path):
    connection = in_memory(built_study)
    for table, added in (("borings", SURFACE_COLUMNS), ("depths", STRAIN_COLUMNS)):
        for column in added:
            connection.execute(f"ALTER TABLE liquefaction_{table} DROP {column.name}")
    write_sheets(read_release(connection, (), ())[0], tmp_path / "a.xlsx", "en")
    rows = worksheets(tmp_path / "a.xlsx")[1]
    assert (len(beside(rows, "Liquefaction index PL")), beside(rows, "Settlement‡ (cm)")) == (1, [])


def test_a_long_japanese_log_goes_on_over_pages_in_an_embedded_font(tmp_path):
    rows = [*(layer(n / 4, f"第{n}細砂") for n in range(1, 121)), *(spt(f"{n / 5:.2f}", 4) for n in range(1, 140))]
    (tmp_path / "a.xml").write_text(log(*rows, water(2), name=LONG_NAME), "utf-8")
    flags = ("--method", "aij2019", "--pga", 200, "--magnitude", 7.5, "--no-logged-water", "--lang", "ja")
    command("judge", tmp_path / "a.xml", *flags, "--sheet", tmp_path / "a.pdf")
    pages = pages_of(tmp_path / "a.pdf")
    text = "".join("".join(pages).split())
    assert LONG_NAME.replace("𠮷", "[U+20BB7]") in text
    assert "柱状図の地下水位(GL−m)2.00" in text
    assert sum("FL・PL の計算" in page and "ΔPL" in page for page in pages) >= 2
    assert [n for n in range(1, 121) if f"第{n}細砂" not in text] == []
    assert [n for n in range(1, 100) if text.count(f"{n / 5 + 0.15:.3f}") < 2] == []
    assert text.count("[U+") == text.count("[U+20BB7]")
    for page in PdfReader(tmp_path / "a.pdf").pages:
        assert [float(page.mediabox.width), float(page.mediabox.height)] == approx([595.3, 841.9], abs=0.1)
        assert all(
            "/FontFile2" in font.get_object()["/FontDescriptor"] for font in page["/Resources"]["/Font"].values()
        )


def test_a_study_gives_the_borings_that_are_named(built_study, tmp_path):
    with ekijo.connect(built_study) as connection:
        (name, pl), *others = connection.sql("SELECT boring, pl FROM liquefaction_borings ORDER BY pl DESC").fetchall()
    done = command("sheet", built_study, tmp_path / "new" / "all.xlsx")
    assert f"worksheets: {len(others) + 2}" in done.stdout
    command("sheet", built_study, tmp_path / "one.pdf", "--boring", name.lower(), "--scenario", "quake")
    summary = pages_of(tmp_path / "one.pdf")[0]
    assert (f"{pl:.2f}" in summary, "Borings: 1." in summary) == (True, True)


@pytest.mark.parametrize(
    ("out", "flags", "said"),
    [
        ("a.docx", (), "name a .pdf or an .xlsx file"),
        ("a.pdf", ("--boring", "nowhere"), '"nowhere" is no boring'),
        ("a.pdf", ("--scenario", "quak"), "quake"),
    ],
)
def test_a_wrong_call_writes_nothing(built_study, tmp_path, out, flags, said):
    done = command("sheet", built_study, tmp_path / out, *flags)
    assert (done.returncode, said in done.stderr, list(tmp_path.iterdir())) == (2, True, [])


def test_every_method_and_code_has_its_words_in_both_languages():
    english, japanese = (load_words(WORDS, lang) for lang in ("en", "ja"))
    declared = {column.name: set(column.values or ()) for column in columns.BORING_COLUMNS}
    codes = {
        **{name: declared[name] for name in ("method", "pl_class", "dcy_grade", "design_motion")},
        **{"boring_reason": declared["skip_reason"], "rank_reason": declared["no_rank_reason"]},
        "ishihara_reason": declared["no_ishihara_reason"],
        **{"water": declared["water_table_source"], "ground_type": declared["ground_type_source"]},
        **{"depth_reason": columns.DEPTH_SKIP_REASONS, "source": columns.PROPERTY_SOURCES, "soil_class": SOIL_CLASSES},
    }
    assert [(name, code) for name, known in codes.items() for code in known if code not in english[name]] == []
    assert set(STEPS) == set(METHODS)
    assert sorted(set(re.findall(r"\{\w+|\|", str(english)))) == sorted(set(re.findall(r"\{\w+|\|", str(japanese))))
    assert str(english).count("|") == str(japanese).count("|")
