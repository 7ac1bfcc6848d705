"""Five kinds of register: random records, and the columns that state them."""

from typing import NamedTuple

from tests.layouts.columns import Group, blows, chainage, lengths, percentages, plain, position, water_level

ROUTES = ["国道8号", "県道12号", "海岸通り", "市道101号線", "港線", "駅前線"]
KINDS = {"段差": "step", "亀裂": "crack", "噴砂": "sand_boil", "沈下": "settlement"}
SEVERITIES = {"小": 1, "中": 2, "大": 3}


class Register(NamedTuple):
    source: str
    title: str
    fields: list  # lists of groups that stay side by side; the first names the row
    records: dict  # by column
    settings: dict


def _routes(rng, count):
    routes = sorted(rng.choices(ROUTES, k=count))
    return [plain(rng, "路線名 路線 道路名", routes)], routes


def _borings(rng, count, distinct=False):
    prefix = rng.choice(["B-", "No.", "H30-B"])
    names = [f"{prefix}{1 + (row if distinct else row // 3)}" for row in range(count)]
    return [plain(rng, "孔番 ボーリング名 孔名", names)], names


def damage(rng, count):
    named, routes = _routes(rng, count)
    kinds, severities = rng.choices(list(KINDS), k=count), rng.choices(list(SEVERITIES), k=count)
    cm = [rng.randint(2, 45) for _ in range(count)]
    moved = lengths(rng, "", {rng.choice(["変位量", "段差量"]): [one / 100 for one in cm]}, "cm mm", alone=True)
    fields, settings = [named, [plain(rng, "被害形態 被害種別", kinds)], moved], {}
    records = {"route": routes, "kind": [KINDS[kind] for kind in kinds], "displacement_cm": cm}
    if rng.random() < 0.6:
        groups, place = position(rng, count)
    else:
        place = {"from_m": [rng.randint(100, 9000) for _ in range(count)]}
        groups, settings = chainage(rng, {"起点": place["from_m"]})
    fields.insert(1, groups)
    if rng.random() < 0.5:
        fields.append([plain(rng, "被害程度", severities)])
        records["severity"] = [SEVERITIES[word] for word in severities]
    return Register("damage", "道路被害調査表", fields, records | place, settings)


def pavement(rng, count):
    named, routes = _routes(rng, count)
    starts = [1000 * row + rng.randint(100, 400) for row in range(count)]
    ends = [start + rng.randint(50, 500) for start in starts]
    span, settings = chainage(rng, {"起点": starts, "終点": ends})
    courses = {"表層": (4, 5), "基層": (5, 6), "上層路盤": (10, 15), "下層路盤": (15, 20, 30)}
    if rng.random() < 0.4:
        del courses["基層"]
    cm = {name: rng.choices(usual, k=count) for name, usual in courses.items()}
    totals = [sum(row) for row in zip(*cm.values(), strict=True)]
    parts = rng.choice([{"舗装厚": totals}, cm, cm | {"合計": totals}])
    thick = lengths(rng, "舗装厚", {name: [one / 100 for one in own] for name, own in parts.items()}, "cm mm", True)
    records = {"route": routes, "from_m": starts, "to_m": ends, "pavement_cm": totals}
    return Register("pavement", "舗装台帳", [named, span, thick], records, settings)


def sites(rng, count):
    named, names = _borings(rng, count, distinct=True)
    groups, place = position(rng, count)
    collars, depths = ([round(rng.uniform(*span), 2) for _ in range(count)] for span in ((2, 9), (0.5, 3.5)))
    records = {"boring": names, "elevation_m": collars, "water_table_m": depths} | place
    return Register("borings", "ボーリング一覧表", [named, groups, water_level(rng, collars, depths)], records, {})


def penetration_tests(rng, count):
    named, names = _borings(rng, count)
    depths = [1.15 + row % 3 for row in range(count)]
    steps = [[rng.randint(1, 12) for _ in range(3)] for _ in range(count)]
    fields = [named, lengths(rng, "", {"開始深度": depths}, "m m m cm"), blows(rng, steps)]
    records = {"boring": names, "start_depth_m": depths, "n_value": [sum(three) for three in steps]}
    return Register("borings", "標準貫入試験結果", fields, records, {})


def soil_tests(rng, count):
    named, names = _borings(rng, count)
    tops = [2.15 + 2 * (row % 3) for row in range(count)]
    bottoms = [top + 0.3 for top in tops]
    fines, d50 = ([round(rng.uniform(*span), 2) for _ in range(count)] for span in ((5, 48), (0.08, 0.6)))
    depth = lengths(rng, rng.choice(["深度", "採取深度"]), {"上端": tops, "下端": bottoms}, "m m m cm")
    grading = [percentages(rng, "細粒分含有率 Fc", fines), plain(rng, "D50(mm) 平均粒径(mm) 50%粒径(mm)", d50)]
    if rng.random() < 0.3 and not grading[0].units:
        grading = [Group("粒度", [one.columns[0] for one in grading], [one.heading for one in grading])]
    records = {"boring": names, "top_m": tops, "bottom_m": bottoms, "fines_pct": fines, "d50_mm": d50}
    return Register("soil_tests", "土質試験結果一覧表", [named, depth, grading], records, {})


REGISTERS = [damage, pavement, sites, penetration_tests, soil_tests]
