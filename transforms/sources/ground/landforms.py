"""The landforms of J-SHIS, the national hazard information station, and which of them can liquefy.

The flags follow one damage study; those of codes 0 and 21 to 24 are this project's choice.
"""

from typing import NamedTuple

from transforms.base.columns import Column
from transforms.sources.mesh_fields import MESH_CODE_FIELD
from transforms.sources.source import Field, Form, Source


class Landform(NamedTuple):
    code: int
    name_ja: str
    name_en: str
    is_target: bool


LANDFORM_KINDS = {
    "sea": Landform(0, "沿岸海域", "Coastal sea", False),
    "mountain": Landform(1, "山地", "Mountain", False),
    "mountain_footslope": Landform(2, "山麓地", "Mountain footslope", False),
    "hill": Landform(3, "丘陵", "Hill", False),
    "volcano": Landform(4, "火山地", "Volcano", False),
    "volcanic_footslope": Landform(5, "火山山麓地", "Volcanic footslope", False),
    "volcanic_hill": Landform(6, "火山性丘陵", "Volcanic hill", False),
    "rocky_terrace": Landform(7, "岩石台地", "Rocky strath terrace", False),
    "gravelly_terrace": Landform(8, "砂礫質台地", "Gravelly terrace", False),
    "volcanic_ash_terrace": Landform(9, "火山灰台地", "Terrace covered with volcanic ash soil", False),
    "valley_bottom_lowland": Landform(10, "谷底低地", "Valley bottom lowland", True),
    "alluvial_fan": Landform(11, "扇状地", "Alluvial fan", True),
    "natural_levee": Landform(12, "自然堤防", "Natural levee", True),
    "back_marsh": Landform(13, "後背湿地", "Back marsh", True),
    "former_channel": Landform(14, "旧河道・旧池沼", "Former river channel or pond", True),
    "delta_and_coastal_lowland": Landform(15, "三角州・海岸低地", "Delta and coastal lowland", True),
    "sand_bar": Landform(16, "砂州・砂礫州", "Marine sand and gravel bars", True),
    "sand_dune": Landform(17, "砂丘", "Sand dune", True),
    "lowland_between_dunes": Landform(18, "砂丘・砂州間低地", "Lowland between dunes or bars", True),
    "drained_land": Landform(19, "干拓地", "Reclaimed land (drained)", True),
    "filled_land": Landform(20, "埋立地", "Filled land", True),
    "rocky_shore": Landform(21, "磯・岩礁", "Rocky shore or reef", False),
    "dry_riverbed": Landform(22, "河原", "Dry riverbed", True),
    "river_channel": Landform(23, "河道", "River channel", False),
    "lake": Landform(24, "湖沼", "Lake", False),
}
LANDFORM = Column("landform", "text", "Landform of the cell.", "微地形区分", values=tuple(LANDFORM_KINDS))
_WORDS = {name: f"{kind.code} {kind.name_ja} {kind.name_en.replace(' ', '')}" for name, kind in LANDFORM_KINDS.items()}
_FIELDS = (
    MESH_CODE_FIELD,
    Field(LANDFORM.not_null(), "JCODE 微地形 微地形区分 微地形分類 微地形分類コード 地形区分", _WORDS),
)

LANDFORMS = Source("landforms", (Form("landforms", "landform_records", "table", _FIELDS, ("mesh_code", "landform")),))
