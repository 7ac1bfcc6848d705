"""A register laid out on a sheet, among all that is no record, and saved as CSV or .xlsx."""

import csv
import io
import random
from dataclasses import dataclass, field

import xlsxwriter

from tests.layouts.columns import Cell, Group
from tests.layouts.registers import REGISTERS, Register

STAMPS = ["令和6年1月15日現在", "作成：道路維持課", "様式-3", "調査期間 R6.1.5～R6.1.20"]
NOTES = ["※数値は速報値である", "注）現地確認による", "出典：道路維持課資料", "以上", "※幅員の単位はm"]


@dataclass
class Layout:
    register: Register
    is_excel: bool
    cells: dict = field(default_factory=dict)  # by (row, column)
    merges: list = field(default_factory=list)
    records: dict = field(default_factory=dict)  # by row, counted from 1
    row: int = 0
    left: int = 0

    def put(self, row, column, cells):
        for place, cell in enumerate(cells, column):
            if cell != "":
                self.cells[row, place] = cell if isinstance(cell, Cell) else Cell(cell)

    def line(self, cells, column=0):
        self.put(self.row, self.left + column, cells)
        self.row += 1


def random_layout(seed):
    rng = random.Random(seed)
    count = rng.randint(2, 8)
    register = rng.choice(REGISTERS)(rng, count + 2)  # the two spare rows are a sample and a struck-out row
    layout = Layout(register, rng.random() < 0.5, left=rng.choice([0, 0, 0, 1]))
    groups = _groups(rng, register, count + 2)
    rows = [list(row) for row in zip(*(column for group in groups for column in group.columns), strict=True)]
    remarks = {group.remark: rng.choice(["above", "below"]) for group in groups if group.remark}
    _titles(rng, layout, [text for text, where in remarks.items() if where == "above"], len(rows[0]))
    top = layout.row
    _header(rng, layout, groups)
    first = layout.row
    _body(rng, layout, groups, rows)
    if rng.random() < 0.25:
        _beside(rng, layout, top, first, layout.left + len(rows[0]))
    if rng.random() < 0.2:
        sums = [round(sum(column[:count]), 2) if _numbers(column) else "" for column in zip(*rows, strict=True)]
        layout.line([rng.choice(["合計", "計", "合　計", "平均"]), *sums[1:]])
    notes = [rng.choice(["※", "注）", "注: ", ""]) + text for text, where in remarks.items() if where == "below"]
    notes += rng.sample(NOTES, rng.choice([0, 0, 1]))
    layout.row += rng.choice([0, 0, 1])
    for note in notes:
        layout.line([note])
    if rng.random() < 0.3:
        # A bare 単位：mm that touches the next table may be its title: no reader could tell whose it is.
        layout.row += any(note.lstrip("(").startswith("単位") for note in notes)
        _below(rng, layout, register)
    return layout


def _numbers(column):
    return all(isinstance(cell, int | float) for cell in column)


def _groups(rng, register, count):
    others = [
        Group("備考", [rng.choices(["", "", "要確認", "再調査済"], k=count)]),
        Group("調査者", [rng.choices(["甲班", "乙班"], k=count)]),
        Group("写真番号", [rng.sample(range(1, 99), count)]),
        Group("幅員(m)", [[rng.randint(4, 9) for _ in range(count)] for _ in "12"], ["車道", "歩道"]),
    ]
    named, *rest = register.fields
    if rng.random() < 0.3:
        rng.shuffle(rest)
    for other in rng.sample(others, rng.choice([0, 1, 1, 2])):
        rest.insert(rng.choice([len(rest), rng.randint(0, len(rest))]), [other])
    numbers = [Group(rng.choice(["No", "番号", "整理番号"]), [range(1, count + 1)])] * (rng.random() < 0.4)
    return [*numbers, *named, *(group for groups in rest for group in groups)]


def _titles(rng, layout, remarks, width):
    if rng.random() < 0.6:
        title = rng.choice(["", "表1 ", "令和5年度 "]) + layout.register.title
        if remarks and rng.random() < 0.3:
            title += f"（{remarks.pop().strip('()')}）"
        if rng.random() < 0.5:
            layout.merges.append((layout.row, layout.left, layout.row, layout.left + width - 1))
        layout.line([title])
    if rng.random() < 0.3:
        layout.line(rng.choice([[rng.choice(STAMPS)], ["事務所名", "東部土木事務所"]]), rng.choice([0, width - 2]))
    layout.row += rng.choice([0, 0, 1])
    for remark in remarks:
        layout.line([remark], rng.choice([0, width - 1]))


def _header(rng, layout, groups):
    has_subs, has_units = any(group.subs for group in groups), any(group.units for group in groups)
    top, column = layout.row, layout.left
    foreign = has_subs + has_units > 0 and rng.random() < 0.08
    subs_row = top + foreign + has_subs
    last = subs_row + has_units
    merged, low = rng.random() < 0.8, has_subs and rng.random() < 0.15
    if foreign:
        layout.put(top + 1, column, [rng.choice(["※太枠内を記入", "(必須)", ""])])
    for group in groups:
        right = column + len(group.columns) - 1
        row = subs_row if low and not group.subs else top
        layout.put(row, column, [group.heading])
        layout.put(subs_row, column, group.subs)
        layout.put(last, column, group.units)
        bottom = row if group.subs or foreign else subs_row if group.units else last
        if (merged or right > column) and (row, column) != (bottom, right):
            layout.merges.append((row, column, bottom, right))
        column = right + 1
    layout.row = last + 1


def _body(rng, layout, groups, rows):
    *rows, sample, struck = rows
    numbered = isinstance(groups[0].columns[0], range)
    if rng.random() < 0.15:
        word = rng.choice(["例", "記入例", "(例)", "（記載例）"])
        if numbered:
            layout.line([word, *sample[1:]])
        elif layout.left:
            layout.line([word, *sample], -1)
        else:
            layout.line([f"{word if word[-1] in ')）' else word + '）'}{sample[0]}", *sample[1:]])
    event, at = (
        rng.choice(["struck", "struck", "corrected", "page", "gap", "section", *[""] * 5]),
        rng.randrange(1, len(rows)),
    )
    name, repeats = int(numbered), rng.choice(["", "", "", "〃", "merge"])
    for number, row in enumerate(rows):
        cells, follows = list(row), number > 0 and rows[number - 1][name] == row[name] and number != at
        if number == at:
            _interrupt(rng, layout, groups, event, struck)
            if event == "corrected" and layout.is_excel:
                cells[name] = Cell(row[name], struck_before="旧道")
        if follows and repeats == "〃":
            cells[name] = "〃"
        elif follows and repeats == "merge" and layout.is_excel:
            cells[name], column = "", layout.left + name
            above = [merge for merge in layout.merges if merge[1:] == (column, layout.row - 1, column)]
            layout.merges = [merge for merge in layout.merges if merge not in above]
            layout.merges.append((above[0][0] if above else layout.row - 1, column, layout.row, column))
        layout.line(cells)
        layout.records[layout.row] = {key: values[number] for key, values in layout.register.records.items()}


def _interrupt(rng, layout, groups, event, struck):
    if event == "struck" and layout.is_excel:
        cells = [cell if isinstance(cell, Cell) else Cell(cell) for cell in struck]
        layout.line([cell._replace(struck=True) if cell.value != "" else "" for cell in cells])
    elif event == "page":
        layout.row += rng.choice([0, 1])
        _header(random.Random(0), layout, groups)
    elif event == "gap":
        layout.row += 1
    elif event == "section":
        layout.line([rng.choice(["【西部】", "■第2工区", "＜南地区＞"])])


def _beside(rng, layout, top, first, right):
    """A legend, or a table that may be just as long as the records."""
    count = layout.row - first
    tables = [
        [["凡例"], ["大", "30cm以上"], ["中", "10～30cm"], ["小", "10cm未満"]],
        [["被害程度", "基準"], ["大", "30cm以上"], ["中", "10～30cm"], ["小", "10cm未満"]],
        [["区分", "件数"], *([f"第{n + 1}工区", rng.randint(1, 40)] for n in range(count))],
        [["被害程度", "件数"], *(["大中小"[n], rng.randint(1, 40)] for n in range(3))],
        [["交通区分", "舗装厚(cm)"], *([f"N{n + 1}", 20 + 5 * n] for n in range(count))],
        [["観測日", "地下水位(m)"], *([f"2024/1/{n + 1}", 1 + n / 10] for n in range(count))],
    ]
    column, start = right + rng.choice([1, 1, 2]), rng.choice([top, first - 1])
    table = rng.choice(tables)
    column -= table[0] == ["凡例"]  # a legend that says what it is needs no margin
    for row, cells in enumerate(table, start):
        layout.put(row, column, cells)
    layout.row = max(layout.row, start + len(table)) if rng.random() < 0.5 else layout.row


def _below(rng, layout, register):
    layout.row = max(layout.row, 1 + max(row for row, _ in layout.cells)) + rng.choice([0, 1, 1, 2])
    key, names = register.fields[0][0].heading, register.fields[0][0].columns[0][:2]
    measures = ["交通量", "大型車混入率", "幅員(m)"] if "route" in register.records else ["採取深度", "含水比", "pH"]
    tables = [
        [[key, *measures], *([name, *(rng.randint(2, 40) for _ in measures)] for name in names)],
        [["地点", "午前", "午後", "夜間"], *([name, *(rng.randint(2, 40) for _ in range(3))] for name in names)],
        [["班", "人数", "日数"], ["甲班", 3, 12], ["乙班", 4, 9]],
        [["凡例"], ["大", "30cm以上"], ["中", "10～30cm"], ["小", "10cm未満"]],
    ]
    if rng.random() < 0.4:
        layout.line([rng.choice(["【参考】", "表2 関連調査", "集計"])])
    for cells in rng.choice(tables):
        layout.line(cells)


def as_csv(layout):
    height, width = (1 + max(places) for places in zip(*layout.cells, strict=True))
    cells = [[layout.cells.get((row, column), Cell()) for column in range(width)] for row in range(height)]
    text = io.StringIO()
    csv.writer(text).writerows([cell.shown or cell.value for cell in row] for row in cells)
    return text.getvalue()


def as_xlsx(layout):
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as book:
        sheet, struck = book.add_worksheet("台帳"), book.add_format({"font_strikeout": True})
        for merge in layout.merges:
            sheet.merge_range(*merge, "")
        for place, cell in layout.cells.items():
            if cell.struck_before:
                sheet.write_rich_string(*place, struck, cell.struck_before, cell.value)
            else:
                style = {"num_format": cell.number_format or "General", "font_strikeout": cell.struck}
                sheet.write(*place, cell.value, book.add_format(style) if cell.number_format or cell.struck else None)
    return buffer.getvalue()
