"""Units, datums and levels, wherever a sheet says them."""

import pytest

from tests.reading import codes, read, values

ANGLE = pytest.approx([140 + 7 / 60 + 30 / 3600, 36 + 4 / 60 + 1.8 / 3600])
LON, LAT = 140.1, 36.1
# The usual linear approximation of the shift from the Tokyo datum, good to a few metres.
SHIFTED = pytest.approx(
    [LON - 4.6038e-5 * LAT - 8.3043e-5 * LON + 0.010040, LAT - 1.0695e-4 * LAT + 1.7464e-5 * LON + 0.0046017], abs=5e-5
)


def found(source, text, *columns, table=None, **settings):
    tables = read(source, {"a.csv": text}, **settings)
    others = [code for code in codes(tables) if code not in ("row_not_read", "columns_not_read")]
    return values({"": tables[table]} if table else tables, *columns), others


@pytest.mark.parametrize(
    ("text", "place"),
    [
        ("kind,経度(旧測地系),緯度(旧測地系)\nstep,140.1,36.1", SHIFTED),
        ("kind,経度(度)(日本測地系),緯度（度、日本測地系）\nstep,140.1,36.1", SHIFTED),
        ("kind,経度(日本測地系2011),緯度(JGD2011)\nstep,140.1,36.1", [LON, LAT]),
        ("kind,座標(Tokyo Datum),\n,lon,lat\nstep,140.1,36.1", SHIFTED),
        ("kind,経度,緯度\n,(日本測地系),(日本測地系)\nstep,140.1,36.1", SHIFTED),
        ("被害一覧\n座標は日本測地系による\nkind,経度,緯度\nstep,140.1,36.1", SHIFTED),
        ("被害一覧(日本測地系)\nkind,経度,緯度\nstep,140.1,36.1", SHIFTED),
        ("kind,経度,緯度\nstep,140.1,36.1\n※座標は旧測地系", SHIFTED),
        ("kind,日本測地系,,世界測地系,\n,経度,緯度,経度,緯度\nstep,1,2,140.1,36.1", [LON, LAT]),
        ("kind,経度,緯度,日本測地系,\n,,,経度,緯度\nstep,140.1,36.1,1,2", [LON, LAT]),
        ("※日本測地系\nkind,経度,緯度,測地系\nstep,140.1,36.1,世界測地系", [LON, LAT]),
        ("kind,経度(60進),緯度(60進)\nstep,140.073,36.04018", ANGLE),
        ("kind,経度(度分秒),緯度(度分秒)\nstep,1400730,360401.8", ANGLE),
        ("kind,60進法,\n,経度,緯度\nstep,140.073,36.04018", ANGLE),
        ("kind,経度,緯度\nstep,140.073,36.04018\n注) 経緯度は60進数", ANGLE),
        ("kind,経度(60進),緯度(60進),経度(10進),緯度(10進)\nstep,1,2,140.1,36.1", [LON, LAT]),
        ("一覧(60進)\nkind,経度,緯度\nstep,140.1°,36.1°", [LON, LAT]),
    ],
)
def test_positions(text, place):
    assert found("damage", text, "lon", "lat") == ([place], [])


@pytest.mark.parametrize(
    "text",
    [
        "日本測地系から世界測地系へ変換\nkind,経度,緯度\nstep,140.1,36.1",
        "kind,経度(日本測地系),緯度(世界測地系)\nstep,140.1,36.1",
        "60進を10進に換算\nkind,経度,緯度\nstep,140.1,36.1",
        "kind,経度(60進),緯度(60進)\nstep,140.1,36.1\nstep,140.87,36.1",
    ],
)
def test_positions_in_doubt(text):
    assert found("damage", text, "lon") == ([], ["meaning_in_doubt"])


@pytest.mark.parametrize(
    ("lon", "lat"),
    [
        ("140 deg 7' 30.00\" E", "36 deg 4' 1.80\" N"),
        ("140; 7; 30", "36; 4; 1.8"),
        ("140/1 7/1 3000/100", "36/1,4/1,18/10"),
        ("140,7.5E", "36,4.03N"),
        ("[140, 7, 30]", "(36.0, 4.0, 1.8)"),
        ("E140º7'30\"", "36d04m01.8s"),
    ],
)
def test_angles_as_photo_lists_write_them(lon, lat):
    assert found("damage", f"kind\tGPS Longitude\tGPSLatitude\nstep\t{lon}\t{lat}", "lon", "lat") == ([ANGLE], [])


@pytest.mark.parametrize(
    ("above", "below"),
    [
        ("台帳\n単位：距離km、厚さmm\n", ""),
        ("台帳,,（単位 km・mm）\n", ""),
        ("単位: km(起終点) mm(舗装厚) m(幅員)\n", ""),
        ("舗装台帳 距離:km 厚さ:mm\n", ""),
        ("Units: chainage in km; thickness in mm\n", ""),
        ("舗装台帳(mm)\n調査延長は 12km、100mごと\n", "\n※起点・終点はkm"),
        ("", "\n注1 延長の単位はキロメートル\n注2 厚さの単位はミリ"),
    ],
)
def test_units_in_titles_and_notes(above, below):
    text = f"{above}路線名,起点,終点,舗装厚\nA,0.5,2,350{below}"
    assert found("pavement", text, "from_m", "to_m", "pavement_cm") == ([[500, 2000, 35]], [])


@pytest.mark.parametrize("title", ["路線延長(km),12", "幅員の単位：m", "※調査は 2km ごと", "単位：交通量 台/km"])
def test_a_unit_of_something_else_is_not_taken(title):
    text = f"{title}\n\n台帳\n路線名,起点,舗装厚(cm),幅員\nA,50,35,6"
    assert found("pavement", text, "from_m") == ([50], [])


def test_a_title_s_unit_is_for_its_own_table():
    text = "路線名,起点,舗装厚(cm)\nA,5,35\n単位：km\n路線名,起点,舗装厚(cm)\nB,5,35"
    assert found("pavement", text, "from_m")[0] == [5, 5000]


def test_a_cell_s_unit_outranks_the_heading_s_and_the_title_s():
    text = "単位：km\n路線名,起点,舗装厚(mm),設計CBR\nA,1.2km,35cm,8%\nA,1.2,350,8\nA,1200m,350mm,8％"
    assert found("pavement", text, "from_m", "pavement_cm", "design_cbr_pct") == ([[1200, 35, 8]] * 3, [])


@pytest.mark.parametrize(
    ("text", "depth_m", "said"),
    [
        ("孔口標高,地下水位(T.P.m)\n-,5.5,4", 1.5, []),
        ("地盤高(EL.m),水位標高\n-,5.5,4", 1.5, []),
        ("孔口標高(T.P.m),地下水位\n-,5.5,TP+4.0m", 1.5, []),
        ("孔口標高,地下水位(EL)\n-,5.5,GL-1.5", 1.5, []),
        ("標高(m),\n,,,孔口,孔内水位\n-,-0.5,-2", 1.5, []),
        ("孔口標高,地下水位,\n,,,,標高,深度\n-,5.5,9,1.5", 1.5, []),
        ("孔口標高,地下水位,\n,,,,T.P.m,GL-m\n-,5.5,9,1.5", 1.5, []),
        ("孔口標高,地下水位\n-,5.5,4\n※地下水位は標高(T.P.m)", 1.5, []),
        ("孔口標高,地下水位\n-,5.5,1.5\n※標高はT.P.", 1.5, []),
        ("孔口標高,地下水位\n-,5.5,1.5\n※水位は地表からの深さ、標高はT.P.", 1.5, []),
        ("孔口標高,地下水位(GL-)\n-,5.5,1.5", 1.5, []),
        ("孔口標高,地下水位(GL m)\n-,5.5,-1.5", 1.5, []),
        ("孔口標高(A.P.m),地下水位(A.P.m)\n-,5.5,4", 1.5, ["level_not_read"]),
        ("孔口標高(T.P.m),地下水位(A.P.m)\n-,5.5,4", None, ["level_not_read"]),
        ("地区,地下水位(標高)\n-,a,4", None, ["level_not_read"]),
        ("孔口標高,地下水位(T.P.m)\n-,,4", None, ["not_a_number"]),
    ],
)
def test_water_levels(text, depth_m, said):
    text = "孔番,経度,緯度," + text.replace("\n-,", "\nB,140,36,")
    assert found("borings", text, "water_table_m", table="logged_sites") == ([depth_m], said)


@pytest.mark.parametrize("title", ["孔内水位一覧（標高表示）", "地下水位標高一覧表", "※水位は標高ではなく深度"])
def test_a_title_that_speaks_of_elevations_leaves_a_level_in_doubt(title):
    text = f"{title}\n孔番,経度,緯度,孔口標高,地下水位(m)\nB,140,36,5.5,4"
    assert found("borings", text, "water_table_m", table="logged_sites") == ([], ["meaning_in_doubt"])


def test_layers_and_tests_by_elevation():
    assert found("borings", "孔番,孔口標高,下端,土質\nB,4,TP+1,砂", "bottom_m", table="logged_layers") == ([3], [])
    layers = "孔番,孔口標高,標高,,土質\n,,上端,下端,\nB,3,3,0.5,砂\nB,3,0.5,-4,粘土"
    assert found("borings", layers, "top_m", "bottom_m", table="logged_layers") == ([[0, 2.5], [2.5, 7]], [])
    tests = "孔番,地盤高,開始標高(m),N値\nB,3,1.85,7"
    assert found("borings", tests, "start_depth_m", table="logged_tests") == ([1.15], [])
    no_collar = "孔番,標高,下端(T.P.m),土質\nB,3,1,砂"
    assert found("borings", no_collar, "bottom_m", table="logged_layers") == (
        [],
        ["level_not_read"],
    )


def test_a_recipe_that_names_a_column_or_its_unit_keeps_what_the_heading_says():
    sites = "孔番,経度,緯度,孔口標高,WL(T.P.m)\nB,140,36,5.5,4"
    recipe = {"columns": {"water_table_m": "WL(T.P.m)"}, "units": {"water_table_m": "m"}}
    assert found("borings", sites, "water_table_m", table="logged_sites", **recipe) == ([1.5], [])
    damage = "kind,日本測地系,\n,L,B\nstep,140.1,36.1"
    assert found("damage", damage, "lon", "lat", columns={"lon": "L", "lat": "B"}) == ([SHIFTED], [])
