"""The columns of what liquefaction does to the surface: settlement, LSN and Ishihara's boundary."""

from transforms.base.amounts import amount
from transforms.base.columns import Column
from transforms.liquefaction.ishihara import NO_ISHIHARA_REASONS

STRAIN_COLUMNS = (
    amount(
        "strain_n",
        "For settlement: (N1)60cs by bi2014, under any method; NULL without a magnitude or an FL.",
        "沈下量の計算に用いる補正N値 (N1)60cs（判定手法によらず bi2014 による。マグニチュードか FL がない場合は NULL）",
    ),
    amount(
        "strain_fl",
        "For settlement: the safety factor by bi2014, which is inversely proportional to the PGA.",
        "沈下量の計算に用いる安全率（bi2014 による。地表面最大加速度に反比例）",
    ),
    Column(
        "volumetric_strain",
        "float",
        "Volumetric strain εv as a fraction, from strain_n and strain_fl.",
        "液状化後の体積ひずみ εv（小数。strain_n と strain_fl による）",
        minimum=0,
        maximum=1,
    ),
)

SURFACE_COLUMNS = (
    amount(
        "settlement_cm",
        "Settlement of level ground, Σ εv Δh; NULL without a magnitude or a PL.",
        "液状化による沈下量 Σ εv Δh（マグニチュードか PL がない場合は NULL）",
        "cm",
    ),
    Column(
        "settlement_is_lower_bound",
        "boolean",
        "Whether PL is a lower bound or any soil is untested, so that settlement_cm and lsn may be greater.",
        "沈下量と LSN が下限値かどうか（PL が下限値、または未判定の層がある場合）",
    ),
    amount(
        "lsn",
        "Liquefaction severity number, 1000 Σ εv Δh / z; NULL, or a lower bound, where settlement_cm is.",
        "液状化被害指数 LSN = 1000 Σ εv Δh / z（NULL と下限値の扱いは settlement_cm と同じ）",
    ),
    Column(
        "ishihara_damage",
        "boolean",
        "Whether damage reaches the surface by Ishihara's chart of H1 and H2; NULL where that is left open.",
        "石原の H1-H2 境界線により地表に被害が及ぶかどうか（決められない場合は NULL）",
    ),
    Column(
        "no_ishihara_reason",
        "text",
        "Why a boring that has a PL has no ishihara_damage.",
        "PL があるのに石原の境界線による判定がない理由",
        values=NO_ISHIHARA_REASONS,
    ),
)
