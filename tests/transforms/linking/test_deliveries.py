import numpy as np
import pytest

from tests.deliveries import LOG_ROWS, delivery, place, sample, soil_tests, tags, zipped
from tests.reading import codes, element, layer, link, log, read, spt
from tests.studies import FILES, command, make_study, rows


def fines_by_boring(linked):
    joined = linked["samples"].merge(linked["sites"], on="boring_id")
    return sorted(joined[["boring", "fines_pct"]].to_numpy().tolist())


def test_fines_from_whatever_is_given():
    text = soil_tests(
        sample(礫分=8, 砂分=74, シルト分=11.4, 粘土分=6.6),
        sample(礫分=0.2, 砂分=36.4),
        sample(砂分=96, シルト分=4),
        sample(その他=tags(項目名="細粒分含有率 Fc (%)", 試験値=15.7)),
        sample(シルト分=20, 塑性指数="-1.0", D50=0.2, D10=-1),
        sample(礫分=0, 砂分=0, シルト分=0, 粘土分=0),
    )
    tables = read("soil_tests", {"a.xml": text})
    samples = tables["logged_samples"]
    np.testing.assert_allclose(samples["fines_pct"], [18, 63.4, 4, 15.7, np.nan, np.nan])
    np.testing.assert_equal(samples.loc[4, ["plasticity_index", "d50_mm", "d10_mm"]].tolist(), [0, 0.2, np.nan])
    assert codes(tables) == ["fractions_differ"]


def test_version_2_names_a_boring_with_each_sample():
    samples = [sample(where=place("x", f"BRG000{n}"), シルト分=n, 粘土分=0) for n in (1, 2, 3)]
    samples.append(sample(where=place("B-2", "SIT0002")))
    files = {f"d/data/bed000{n}.xml": log(name=f"B-{n}") for n in (1, 2)}
    linked = link(files | {"d/TEST/STLIST.XML": soil_tests(*samples, header="", version="2.10")})
    assert fines_by_boring(linked) == [["B-1", 1], ["B-2", 2]]
    assert codes(linked) == ["not_from_a_boring", "unknown_boring"]


def test_a_log_of_version_1_has_its_own_samples():
    own = element("土質試験結果", 上端深度=3, 下端深度=3.7, 粒度_シルト=20.4, 粒度_粘土=5.2)
    assert fines_by_boring(link({"a.xml": log(own, version="1.10")})) == [["B-1", 25.6]]


@pytest.mark.parametrize(("seconds", "found"), [(1, []), (3, ["unknown_boring"]), ("", [])])
def test_apart_from_its_delivery_a_sample_needs_name_and_position(seconds, found):
    """A second of longitude is 25 m here."""
    borings = {"a.xml": log(), "b.xml": log(survey="別", seconds=30)}
    linked = link(borings, {"st.xml": soil_tests(sample(), header=place("Ｂ-1", seconds=seconds))})
    surveys = linked["samples"].merge(linked["sites"], on="boring_id")["survey"].tolist()
    assert (surveys, codes(linked)) == ([] if found else ["調査"], found)


def test_a_position_that_differs_within_a_delivery_is_reported():
    linked = link(delivery(seconds=30))
    assert (fines_by_boring(linked), codes(linked)) == ([["B-1", 15]], ["sample_position_differs"])


def test_samples_stay_with_a_boring_whose_log_is_replaced():
    assert fines_by_boring(link(delivery() | {"later.xml": log(*LOG_ROWS)})) == [["B-1", 15]]


@pytest.mark.parametrize(("silt", "found"), [(12, []), (20, ["sample_replaced"])])
def test_a_delivery_given_twice_counts_once(silt, found):
    linked = link(delivery() | {"x.zip": zipped(delivery(silt=silt))})
    assert (fines_by_boring(linked), codes(linked)) == ([["B-1", silt + 3]], found)


def test_centimetres_in_a_log_of_version_4_are_reported():
    assert codes(link({"a.xml": log(spt(1, 5), spt(2, 8), version="4.00")})) == ["penetration_unit_doubtful"]
    assert codes(link({"a.xml": log(spt(1, 5, 300), spt(2, 50, 30), version="4.00")})) == []


def test_a_run_judges_with_measured_fines_and_publishes_no_personal_data(tmp_path):
    person, phone, address = "山田太郎", "03-0000-1234", "架空町9丁目"
    staff = element("調査会社", 主任技師=person, 現場代理人_氏名=person, コア鑑定者=person, TEL=phone)
    notes = element("観察記事", 記事=person) + tags(フリー情報=phone)
    remarks = spt(5, 0, 0, f"{person}が自沈を確認") + spt(6, "", "", phone)
    remarks += element("孔内水位", 孔内水位=1, 水位種別備考=person)
    text = log(layer(10), spt(3, 5), remarks, notes, extra=staff + tags(調査者=person, 調査位置住所=address))
    results = sample(シルト分=12.5, 粘土分=3, D50=0.21, 塑性指数=4, 試験者=person)
    members = {
        "DATA/BED0001.XML": text.encode("cp932"),
        "DATA/BED0002.XML": text.replace(person, f"<{person}>"),
        "DATA/BED0003.XML": text.replace(person, f"&{person};"),
        "TEST/STB0001.XML": soil_tests(results, header=place() + tags(整理担当者=person)),
    }
    lone = soil_tests(sample(8, 湿潤密度=1.8), header=place("B-9") + tags(整理担当者=person))
    files = {"borings/納品.zip": zipped(members), "borings/b.xml": text.replace("B-1", "B-9"), "soil_tests/a.xml": lone}
    study = make_study(tmp_path / "study", FILES | files)
    done = command("run", study, "--direct")
    assert "Published" in done.stdout, done.stdout + done.stderr

    assert rows(study, "select count(*) from soil_tests") == [(2,)]
    zip_row = "select records_read, records_kept, records_rejected from source_files where path like '%.zip'"
    assert rows(study, zip_row) == [(7, 6, 1)]
    tables = [name for (name,) in rows(study, "show tables")]
    everything = {name: str(rows(study, f'select * from "{name}"')) for name in tables}
    assert any("15.5" in text and "measured" in text for name, text in everything.items() if name != "soil_tests")
    assert "納品.zip/DATA/BED0002.XML" in everything["quality_issues"]
    written = [path for path in study.rglob("*") if path.suffix in (".log", ".json", ".jsonl", ".txt", ".html")]
    shown = "".join([*everything.values(), done.stdout, done.stderr, *(path.read_text("utf-8") for path in written)])
    assert [secret for secret in (person, phone, address) if secret in shown] == []
