"""The ways in which a register writes one value: its headings, its unit, and its parts."""

from dataclasses import dataclass, field
from typing import NamedTuple

PER_METRE = {"km": 0.001, "m": 1, "cm": 100, "mm": 1000}
BRACKETS = ["{}({})", "{}（{}）", "{}\n({})", "{} [{}]"]


class Cell(NamedTuple):
    value: object = ""
    number_format: str = ""
    shown: str = ""  # what Excel writes to CSV for a formatted number
    struck: bool = False
    struck_before: str = ""


@dataclass
class Group:
    """Columns under one heading. `subs` and `units` are the header's second and third rows."""

    heading: str
    columns: list
    subs: list = field(default_factory=list)
    units: list = field(default_factory=list)
    remark: str = ""  # for a title or a note


def plain(rng, headings, cells):
    return Group(rng.choice(headings.split()), [list(cells)])


def bracketed(rng, heading, text):
    return rng.choice(BRACKETS).format(heading, text)


def in_unit(metres, unit):
    return [round(value * PER_METRE[unit], 6) for value in metres]


def unit_remark(rng, name, unit, alone):
    named = ["単位：{}{}", "{}の単位は{}", "{}は{}単位", "{}の単位：{}", "{}は{}で記入"]
    return rng.choice(named + ["単位：{1}", "(単位:{1})", "単位 {1}"] * alone).format(name, unit)


def lengths(rng, name, parts, units, alone=False, group=True):
    """Columns of one unit. `parts` has the metres by heading; `name` is what a group or a remark calls them all."""
    unit, headings = rng.choice(units.split()), list(parts)
    columns = [in_unit(metres, unit) for metres in parts.values()]
    place = rng.choice(["heading", "heading", "row", "remark", "cell", "format", "group", "column"])
    stacked = len(parts) > 1 and group and (place in ("group", "remark") or rng.random() < 0.4)
    if place == "cell":
        columns = [[f"{value:.10g}{unit}" for value in column] for column in columns]
    if place == "format":
        columns = [[Cell(value, f'0.0##"{unit}"', f"{value:.10g}{unit}") for value in column] for column in columns]
    if place == "column" and len(parts) == 1:
        return [Group(headings[0], columns), Group("単位", [[unit] * len(columns[0])])]
    if place in ("heading", "column") or (place == "group" and not stacked):
        headings = [bracketed(rng, heading, unit) for heading in headings]
    row = [rng.choice(["{}", "({})", "[{}]"]).format(unit)] * (place == "row")
    if stacked:
        groups = [Group(bracketed(rng, name, unit) if place == "group" else name, columns, headings, row * len(parts))]
    else:
        groups = [Group(heading, [column], [], row) for heading, column in zip(headings, columns, strict=True)]
    if place == "remark":
        groups[0].remark = unit_remark(rng, name if stacked else "・".join(parts), unit, alone)
    return groups


def chainage(rng, parts):
    """Groups, and the settings without which nobody could read them."""
    style = rng.choice(["length"] * 4 + ["post", "post format", "km and m", "station", "station split"])
    if style == "length":
        return lengths(rng, rng.choice(["区間", "距離", "位置"]), parts, "m km"), {}
    groups = []
    for heading, metres in parts.items():
        kilometres, stations = [divmod(m, 1000) for m in metres], [divmod(m, 20) for m in metres]
        posts = [f"{km}k{m:03}" for km, m in kilometres]
        if style == "post":
            groups.append(Group(heading, [posts]))
        elif style == "post format":
            groups.append(Group(heading, [[Cell(m, '0"k"000', post) for m, post in zip(metres, posts, strict=True)]]))
        elif style == "km and m":
            groups.append(Group(heading, list(zip(*kilometres, strict=True)), ["km", "m"]))
        elif style == "station":
            groups.append(Group(heading, [[f"No.{number}+{m}" for number, m in stations]]))
        else:
            cells = [("No.", number, "+", m) for number, m in stations]
            groups.append(Group(heading, list(zip(*cells, strict=True))))
    return groups, {"station_m": 20} if "station" in style else {}


def position(rng, count):
    """Groups, and each row's degrees on the world's datum."""
    seconds = {"緯度": 35.6 * 3600, "経度": 139.87 * 3600}
    seconds = {name: [round(low + rng.uniform(0, 300), 1) for _ in range(count)] for name, low in seconds.items()}
    datum = rng.choice(["", "", "世界測地系", "JGD2011", "日本測地系", "旧測地系"])
    style = rng.choice(["decimal"] * 3 + ["text", "subs", "bare", "marks", "packed", "format"])
    place = rng.choice(["heading", "group", "remark", "column"]) if datum else ""
    groups = [_angle(rng, name, own, style) for name, own in seconds.items()]
    remarks = []
    if style == "packed" and (place == "heading" or rng.random() < 0.5):
        remarks.append(rng.choice(["緯度経度は60進", "座標は60進法で表記", "緯度・経度は60進数(dd.mmss)"]))
    elif style == "packed" or place == "heading":
        for group in groups:
            group.heading = bracketed(rng, group.heading, "60進" if style == "packed" else datum)
    if place == "heading" and remarks:
        place = "remark"
    rng.shuffle(groups)
    if place == "group" and all(len(group.columns) == 1 for group in groups):
        heading = rng.choice([datum, f"位置({datum})", f"座標（{datum}）"])
        groups = [Group(heading, [group.columns[0] for group in groups], [group.heading for group in groups])]
    elif place == "column":
        groups.append(Group("測地系", [[datum] * count]))
    elif place in ("group", "remark"):
        remarks.append(rng.choice(["座標は{}", "測地系：{}", "緯度経度は{}による", "({})"]).format(datum))
    groups[0].remark = "、".join(remarks)
    lat, lon = ([value / 3600 for value in own] for own in seconds.values())
    if datum in ("日本測地系", "旧測地系"):  # the linear formula, which is good to a few metres near Tokyo
        pairs = list(zip(lat, lon, strict=True))
        lat = [b - 0.00010695 * b + 0.000017464 * east + 0.0046017 for b, east in pairs]
        lon = [east - 0.000046038 * b - 0.000083043 * east + 0.010040 for b, east in pairs]
    return groups, {"lat": lat, "lon": lon}


def _angle(rng, heading, seconds, style):
    parts = [(int(value // 3600), int(value % 3600 // 60), round(value % 60, 1)) for value in seconds]
    texts = [f"{d}°{m:02}′{s:04.1f}″" for d, m, s in parts]
    packed = [round(d * 10000 + m * 100 + s, 1) for d, m, s in parts]
    if style in ("subs", "bare"):
        return Group(heading, list(zip(*parts, strict=True)), ["度", "分", "秒"] if style == "subs" else [])
    if style == "marks":
        return Group(heading, list(zip(*((d, "°", m, "′", s, "″") for d, m, s in parts), strict=True)))
    cells = {
        "decimal": [round(value / 3600, 7) for value in seconds],
        "text": texts,
        "packed": [round(value / 10000, 5) for value in packed],
        "format": [Cell(value, '0"°"00"′"00.0"″"', text) for value, text in zip(packed, texts, strict=True)],
    }
    return Group(heading, [cells[style]], [], ["(度)"] * (style == "decimal" and rng.random() < 0.2))


def water_level(rng, collars, depths):
    name, collar = rng.choice(["地下水位", "孔内水位"]), rng.choice(["孔口標高", "地盤高"])
    levels = [round(top - depth, 2) for top, depth in zip(collars, depths, strict=True)]
    datum = rng.choice(["T.P.m", "TP+m", "EL.m", "標高m"])
    ways = [
        Group(bracketed(rng, name, rng.choice(["m", "GL-m", "G.L.-m"])), [depths]),
        Group(name, [depths], [], ["GL-m"]),
        Group(name, [[f"GL-{depth}" for depth in depths]]),
        Group(name, [[Cell(depth, '"GL-"0.00"m"', f"GL-{depth:.2f}m") for depth in depths]]),
        Group(bracketed(rng, name, "GL m"), [[-depth for depth in depths]]),
        Group(bracketed(rng, name, datum), [levels]),
        Group(name, [levels], [], [f"({datum})"]),
        Group(name, [[f"T.P.{level:+}" for level in levels]]),
        Group(name, [levels], remark=rng.choice(["水位は標高", f"{name}はT.P.表示", f"{name}は標高で示す"])),
        Group(name, [depths, levels], ["深度(m)", "標高(m)"]),
        Group(name, [levels, depths], ["T.P.m", "GL-m"]),
    ]
    if rng.random() < 0.15:
        return [Group(rng.choice(["標高(m)", "標高(T.P.m)"]), [collars, levels], ["孔口", name])]
    return [Group(bracketed(rng, collar, rng.choice(["m", "T.P.m"])), [collars]), rng.choice(ways)]


def blows(rng, steps):
    totals, whole = [sum(three) for three in steps], [30] * len(steps)
    columns, subs = (
        list(zip(*steps, strict=True)),
        rng.choice(["0～10 10～20 20～30", "0-10cm 10-20cm 20-30cm"]).split(),
    )
    ways = [
        [Group("N値", [totals])],
        [Group("N値", [totals], [], ["(回)"])],
        [Group("N値", [[f"{total}/30" for total in totals]])],
        [Group("打撃回数", [totals]), Group("貫入量(cm)", [whole])],
        [Group("打撃回数", [totals]), Group("貫入量", [[300] * len(steps)], [], ["mm"])],
        [Group("打撃回数", [*columns, totals], [*subs, rng.choice(["計", "合計"])]), Group("貫入量(cm)", [whole])],
        [Group("10cmごとの打撃回数", columns, subs), Group("N値", [totals])],
        [Group("打撃回数", columns, subs)],
        [Group("標準貫入試験", [totals, whole], ["打撃回数", "貫入量(cm)"])],
    ]
    return rng.choice(ways)


def percentages(rng, headings, values):
    name = rng.choice(headings.split())
    formatted = [Cell(value / 100, "0.0%", f"{value}%") for value in values]
    ways = [
        Group(bracketed(rng, name, "%"), [values]),
        Group(name, [values], [], ["%"]),
        Group(name, [[f"{value}%" for value in values]]),
        Group(name, [formatted]),
        Group(bracketed(rng, name, "%"), [[rng.choice(pair) for pair in zip(values, formatted, strict=True)]]),
    ]
    return rng.choice(ways)
