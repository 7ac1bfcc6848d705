"""From a logged soil name to a class, by the head noun: the last one, which the words before it only qualify."""

import re
import unicodedata
from typing import NamedTuple

from transforms.ground.english_names import in_japanese
from transforms.settings.default_soils import SOIL_CLASSES

FILL_WORDS = "盛り?土|埋め?(?:立て?|戻し?)?土|埋め?戻し|浚渫土|客土|築堤土"
_TOPSOIL_WORDS = "表層?土|耕作?土|農耕土"

# Each table is tried from the top, on the end of a name.
_MATERIALS = {
    "(岩|岩盤|基盤|チャート|土丹)[ivx\\d]*|岩.*(破砕帯|風化部|優勢)": "bedrock",
    "粘土|粘性土|有機質?土|腐[植食蝕]土|ローム|泥炭|ピート|黒(ボク|ぼく)土?|泥土?|ヘドロ": "clay",
    "粘土質シルト": "clayey_silt",
    "砂質(固結)?シルト": "sandy_silt",
    "シルト(質土)?": "silt",
    "礫|礫質?土|玉石|砂利|転石|砕石|[栗割捨]石|岩[塊屑片砕]": "sandy_gravel",
    "(シルト|粘土|粘性土|細粒分)質(礫混)?[^混]*(砂|砂質土|細)": "silty_fine_sand",
    "(微細?|極細)粒?砂": "very_fine_sand",
    "細粒?砂": "fine_sand",
    "粗粒?砂": "coarse_sand",
    "(?<!土)砂|砂質土": "medium_sand",
}
# Names that give an origin, or something that is no soil, and only suggest a class.
_SUGGESTIONS = {
    "(崖錐|崩積|崩壊|段丘|河床|土石流|扇状地)性?(堆積)?[物土]?|崩土|[礫石]混土": "sandy_gravel",
    "軽石|スコリア|ガラ|ズリ|スラグ|路盤材?|コンクリート[片塊殻]": "sandy_gravel",
    "コンクリート|アスファルト|アスコン|モルタル|舗装|石積み?|人工材料|空洞|[試素]掘り?": "hand_dug",
    "土砂|シラス|しらす|(マサ|まさ|真砂)土?": "medium_sand",
    "風化土|残積土": "fine_sand",
    "火山灰土?": "silt",
}
# A layer of several soils takes the first of them here: the judged before the rest, then by least credit for fines.
_MOST_LIQUEFIABLE_FIRST = (
    *("medium_sand", "coarse_sand", "sandy_gravel", "fine_sand", "very_fine_sand", "silty_fine_sand"),
    *("sandy_silt", "silt", "topsoil", "clayey_silt", "clay", "hand_dug", "bedrock"),
)
_BRACKET = re.compile(r"\(([^)]*)\)?")


class Classed(NamedTuple):
    soil_class: str | None
    assumed: bool = False


def classify(name: str) -> Classed:
    plain = " ".join(unicodedata.normalize("NFKC", name).casefold().split())
    if (class_name := re.sub("[ -]", "_", plain)) in SOIL_CLASSES:
        return Classed(class_name)
    text = _one_spelling(in_japanese(plain))
    # Some databases run another name into this one and repeat it: 砂 シルト・シルト互層 is a layer of silt.
    if run_together := re.fullmatch("[^ ・]+ .+・([^・]+)互層", text):
        return Classed(classify(run_together[1]).soil_class, assumed=True)
    classed = _classify_parts(_parts(_BRACKET.sub("・", text)), _parts("・".join(_BRACKET.findall(text))))
    if classed.soil_class == "bedrock" and re.search(FILL_WORDS, text):
        return Classed("sandy_gravel", assumed=True)  # fill made of rock is broken rock
    return classed


def says_fill(name: str) -> bool:
    return re.search(FILL_WORDS, in_japanese(unicodedata.normalize("NFKC", name).casefold())) is not None


def says_topsoil(name: str) -> bool:
    """Also where the class is that of its material, as in 表土(砂礫)."""
    return re.search(_TOPSOIL_WORDS, in_japanese(unicodedata.normalize("NFKC", name).casefold())) is not None


def _one_spelling(text: str) -> str:
    if all(len(word) == 1 for word in text.split()):  # 細 砂, spaced out to fill a column
        text = text.replace(" ", "")
    for spellings, spelling in (
        (r"[\[【〔]", "("),
        (r"[\]】〕]", ")"),
        (" ?(?:混じ?り|混ざり|まじり|交じ?り|混入|含み) ?", "混"),
        ("質 ", "質"),
        ("れき|レキ", "礫"),
        (" ?[~〜→-] ?", "~"),
        (" ?(?:[・、,/+&]|及び|および|と) ?", "・"),
        ("(?<=[細中粗])粒?[~・](?=[微細中粗])", ""),  # シルト質細~中砂 is one sand
    ):
        text = re.sub(spellings, spelling, text)
    return text


def _parts(text: str) -> list[str]:
    """The names in a list, range or alternation, without the words for fill and topsoil stuck to them."""
    # In 砂利・礫混り粘土 the first noun is one more admixture; in an alternation it is a soil, unless it is stones.
    admixture = "砂利|玉石|転石" if "互層" in text else "砂利|玉石|転石|礫|砂|シルト|粘土|貝殻|腐植[物土]"
    text = re.sub(f"(?<![^・~ ])(?:(?:{admixture})・)+(?=[^・~ 質]+混)", "", text)
    text = re.sub(f"({FILL_WORDS}|{_TOPSOIL_WORDS})(?!混)", r"・\1・", text)
    text = re.sub("(砂|シルト|粘土|粘性土|礫)(?=(?:シルト|粘土|粘性土|砂礫?)の?互層)", r"\1・", text)
    parts = (re.sub("(?:の?互層|層|類|主体|[?。.])+$", "", part) for part in re.split("[・~ ]", text))
    return [part for part in parts if part]


def _classify_parts(parts: list[str], bracketed: list[str]) -> Classed:
    """A material decides, outside brackets before inside; then a suggestion; then the word for fill or topsoil."""
    for group in (parts, bracketed):
        soils = [part for part in group if not re.fullmatch(f"{FILL_WORDS}|{_TOPSOIL_WORDS}", part)]
        if (classes := {_by_head_noun(part, _MATERIALS) for part in soils}) - {None}:
            return Classed(_most_liquefiable(classes), assumed=len(classes) > 1)
    everything = parts + bracketed
    if suggested := {_by_head_noun(part, _SUGGESTIONS) for part in everything} - {None}:
        return Classed(_most_liquefiable(suggested), assumed=True)
    covers = {_by_head_noun(part, {FILL_WORDS: "fine_sand", _TOPSOIL_WORDS: "topsoil"}) for part in everything}
    return Classed(_most_liquefiable(covers), assumed=None in covers and len(covers) > 1)


def _by_head_noun(part: str, table: dict[str, str]) -> str | None:
    return next((soil_class for ending, soil_class in table.items() if re.search(f"(?:{ending})$", part)), None)


def _most_liquefiable(classes: set[str | None]) -> str | None:
    return next((soil_class for soil_class in _MOST_LIQUEFIABLE_FIRST if soil_class in classes), None)
