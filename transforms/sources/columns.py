"""The columns of input records, as they are once read."""

from transforms.base.columns import Column

LON = Column("lon", "float", "Longitude, JGD2011.", "経度（JGD2011）", "degree", -180, 180, nullable=False)
LAT = Column("lat", "float", "Latitude, JGD2011.", "緯度（JGD2011）", "degree", -90, 90, nullable=False)
GEOMETRY = Column("geometry", "geometry", "Shape as WKB, in JGD2011 degrees.", "形状（WKB、JGD2011 の経緯度）")
DISTRICT = Column("district", "text", "District.", "地区名")

BORING_ID = Column("boring_id", "text", "Id of the boring, the same in every run.", "ボーリングID", nullable=False)
BORING = Column("boring", "text", "Name of the boring as logged.", "ボーリング名")
SURVEY = Column("survey", "text", "Title of the survey.", "調査名")
ELEVATION = Column("elevation_m", "float", "Elevation of the collar.", "孔口標高", "m", -500, 4000)
TOTAL_DEPTH = Column("total_depth_m", "float", "Length of the log.", "総掘進長", "m", 0, 5000)
WATER_TABLE = Column("water_table_m", "float", "Depth of the water table.", "地下水位（地表からの深さ）", "m", 0, 99)

TOP = Column("top_m", "float", "Depth of the top.", "上端深度", "m", 0, 5000, nullable=False)
BOTTOM = Column("bottom_m", "float", "Depth of the bottom.", "下端深度", "m", 0, 5000, nullable=False)
SOIL = Column("soil", "text", "Soil name as logged.", "土質名")
STRATUM = Column("stratum", "text", "Stratum, such as Fs or As1.", "地層名")
AGE = Column("age", "text", "Geological age as logged; NULL unless it is known for the whole layer.", "地質時代")
UNIT_WEIGHT = Column("unit_weight_kn_m3", "float", "Unit weight given for the layer.", "単位体積重量", "kN/m3", 9, 30)
VS = Column(
    "vs_m_s",
    "float",
    "Shear-wave velocity, as given or from PS logging.",
    "S波速度（入力値または PS 検層）",
    "m/s",
    20,
    4000,
)

START_DEPTH = Column(
    "start_depth_m", "float", "Depth at which the test began.", "試験開始深度", "m", 0, 5000, nullable=False
)
TEST_DEPTH = Column("depth_m", "float", "Calculation depth: start + 0.15 m.", "計算深度", "m", 0, 5001, nullable=False)
BLOWS = Column("blows", "float", "Total blows.", "合計打撃回数", None, 0, 1000)
PENETRATION = Column("penetration_cm", "float", "Total penetration.", "合計貫入量", "cm", 0, 500)
N_VALUE = Column("n_value", "float", "Blows for 30 cm, at most 300.", "N値（30 cm 換算）", None, 0, 300, nullable=False)

FINES = Column("fines_pct", "float", "Fines content Fc.", "細粒分含有率", "%", 0, 100)
CLAY = Column("clay_pct", "float", "Clay content.", "粘土分含有率", "%", 0, 100)
D50 = Column("d50_mm", "float", "Mean grain size D50.", "50% 粒径", "mm", 0.00001, 500)
D10 = Column("d10_mm", "float", "Grain size D10.", "10% 粒径", "mm", 0.00001, 500)
PLASTICITY = Column(
    "plasticity_index", "float", "Plasticity index Ip; 0 is non-plastic.", "塑性指数（NP は 0）", None, 0, 1000
)
WET_DENSITY = Column("wet_density_g_cm3", "float", "Wet density.", "湿潤密度", "g/cm3", 0.8, 3.2)

ROUTE = Column("route", "text", "Name of the route.", "路線名", nullable=False)
SURVEYED = Column("surveyed", "boolean", "Whether the road was surveyed for damage.", "被害調査の有無")
FROM = Column("from_m", "float", "Chainage of the start.", "始点の追加距離", "m", 0)
TO = Column("to_m", "float", "Chainage of the end.", "終点の追加距離", "m", 0)
POST = Column(
    "kp_km", "float", "Value of the kilometre post.", "距離標（キロポスト）", "km", -100, 5000, nullable=False
)
BY_POST = Column("by_post", "boolean", "Whether the chainage was written as a kilometre post.", "距離標による記載か")
EVENT = Column("event", "text", "The earthquake that the record belongs to.", "対象の地震")
ATTRIBUTES = Column(
    "attributes", "text", "The further columns that `keep` names, as a JSON object.", "keep で指定した列（JSON）"
)

PAVEMENT = Column("pavement_cm", "float", "Total thickness of the pavement.", "舗装厚", "cm", 0, 300)
SURFACE = Column("surface_cm", "float", "Thickness of the surface course.", "表層厚", "cm", 0, 100)
BINDER = Column("binder_cm", "float", "Thickness of the binder course.", "基層厚", "cm", 0, 100)
BASE = Column("base_cm", "float", "Thickness of the base course.", "上層路盤厚", "cm", 0, 200)
SUBBASE = Column("subbase_cm", "float", "Thickness of the subbase.", "下層路盤厚", "cm", 0, 200)
BASE_MATERIAL = Column("base_material", "text", "Material of the base course.", "路盤材料")
CROSS_SECTION = Column("cross_section", "text", "Type of cross-section.", "道路断面の形式")
SUBGRADE_IMPROVED = Column(
    "subgrade_improved_cm", "float", "Thickness of improved subgrade.", "路床改良厚", "cm", 0, 500
)
DESIGN_CBR = Column("design_cbr_pct", "float", "Design CBR of the subgrade.", "設計CBR", "%", 0, 200)

UNKNOWN_KIND = "unknown"
DAMAGE_KINDS = ("sand_boil", "crack", "step", "heave", "manhole_uplift", "settlement", "structure", "other")
ACTIONS = ("closure", "emergency_work", "repair", "lane_restriction", UNKNOWN_KIND)
DAMAGE_KIND = Column(
    "kind",
    "text",
    "Kind of damage; of several, the first. unknown where none is given or understood.",
    "被害形態（複数あれば最初のもの。記載がない、または判読できない場合は unknown）",
    values=(*DAMAGE_KINDS, UNKNOWN_KIND),
    nullable=False,
)
ALL_KINDS = Column(
    "kinds", "text", "Every kind of the record, separated by commas.", "記録のすべての被害形態（カンマ区切り）"
)
DAMAGE_DATE = Column("date", "date", "Day on which the damage was recorded.", "被害の調査日")
QUALIFIER = Column(
    "displacement_qualifier",
    "text",
    "How the displacement was written, if not as one number: 約5 is about, 5～10 a range whose top is taken, "
    "10以上 at_least, 5未満 at_most.",
    "変位量の記載方法（約5 は about、5～10 は range で上限値を採用、10以上 は at_least、5未満 は at_most）",
    values=("about", "range", "at_least", "at_most"),
)
DISPLACEMENT = Column("displacement_cm", "float", "Displacement as recorded.", "変位量", "cm", -900, 900)
SEVERITY = Column("severity", "integer", "1 small, 2 medium, 3 large.", "被害程度（1 小、2 中、3 大）", None, 1, 3)
ACTION = Column(
    "action",
    "text",
    "What was done about the damage; unknown where something is written that is not understood.",
    "対応（記載はあるが判読できない場合は unknown）",
    values=ACTIONS,
)
SOURCE_NOTE = Column("source_note", "text", "The surveyor's note of the source.", "出典")

RESTRICTION_KIND = Column(
    "kind",
    "text",
    "Kind of restriction; unknown where none is given or understood.",
    "規制の種類（記載がない、または判読できない場合は unknown）",
    values=ACTIONS,
    nullable=False,
)
START_DATE = Column("start_date", "date", "First day of the restriction.", "規制開始日")
END_DATE = Column("end_date", "date", "Last day of the restriction.", "規制終了日")

PIPE_DEPTH = Column("depth_m", "float", "Depth of the pipe.", "埋設深さ", "m", 0, 90)
DIAMETER = Column("diameter_mm", "float", "Diameter of the pipe.", "管径", "mm", 1, 20000)
LANDFILL_YEAR = Column("year", "integer", "Year of reclamation.", "埋立年", None, 1500, 2100)
SURROUNDING_KIND = Column(
    "kind", "text", "Kind of feature, such as a river or a revetment.", "周辺状況の種類", nullable=False
)
