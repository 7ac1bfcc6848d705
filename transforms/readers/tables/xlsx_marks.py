"""The marks of an .xlsx file.

A worksheet is searched as bytes for the few cells that matter, since parsing it again would take several times as long
as reading it. The small parts are parsed.
"""

import html
import io
import posixpath
import re
from collections.abc import Iterator, Mapping
from functools import cache

from lxml import etree
from xlsxwriter.utility import xl_col_to_name

from transforms.readers.tables.marks import Cell, Marks, Style, text_of_runs
from transforms.readers.tables.number_formats import has_meaning
from transforms.readers.tables.sizes import MAX_COLUMNS, column_number
from transforms.values.void_cells import unsaved

Runs = list[tuple[str, bool | None]]
"""Pieces of text, and whether each is struck out; None where it has the cell's own font."""

_PERCENT_FORMATS = {"9": "0%", "10": "0.00%"}  # the only built-in ones with a meaning
_TRUE = ("1", "true")
_PREFIX = re.compile(rb"(?<=[</])\w+:(?=\w+[\s/>])")
_ROW_OR_CELL = re.compile(rb"<(row|c)(?=[\s/>])([^<>]*)")
_ADDRESS = re.compile(rb"""\sr=["']([A-Za-z]*)(\d+)""")
_UNADDRESSED = re.compile(rb"""<(?:c|row)(?! r=)(?=[\s>])(?![^<>]*?\sr=)""")
# The start of a filled cell, whatever the order of its attributes: letters, row, style.
_CELL = rb"""<c(?=\s)%b(?=[^<>]*?\sr=["']([A-Za-z]+)(\d+))(?:(?=[^<>]*?\ss=["'](\d+))|)[^<>]*(?<!/)>"""
_USUAL_CELL = rb'<c r="([A-Z]+)(\d+)" s="(\d+)"[^<>]*(?<!/)>'
_UNUSUAL_STYLE = re.compile(rb'<c(?! r="[A-Z]+\d+"(?: s="|>| t="\w+">))\s[^<>]*?s=')
_IS_SHARED = rb"""(?=[^<>]*?\st=["']s["'])"""
_FORMULA = re.compile(rb"""<c(\s[^<>]*)>\s*<f(?=[\s/>])[^<>]*>(?:([^<]*)</f>)?\s*(<v[^<>]*>)?([^<]*)""")
_HIDDEN = re.compile(rb"""hidden=["'](?:1|true)["']""")
_SHARED_TEXT = re.compile(rb"<si(?=[\s/>])")
_PHONETIC = re.compile(rb"<rPh\s.*?</rPh>", re.DOTALL)
_STRIKE = re.compile(rb"""<strike(?![^<>]*val=["'](?:0|false))""")
_TEXT = re.compile(rb"<t(?:\s[^<>]*)?>([^<]*)")


class XlsxMarks:
    def __init__(self, parts: Mapping[str, bytes]) -> None:
        self._parts = {name.replace("\\", "/").lower(): part for name, part in parts.items()}
        main = next((path for _, kind, path in self._relations("") if kind == "officeDocument"), "xl/workbook.xml")
        relations = list(self._relations(main))
        by_id, by_kind = {key: path for key, _, path in relations}, {kind: path for _, kind, path in relations}
        self._sheets = {
            sheet.get("name"): by_id[next(value for key, value in sheet.items() if key.endswith("}id"))]
            for sheet in self._elements(main, "sheet")
        }
        self._is_uncalculated = any(one.get("fullCalcOnLoad") in _TRUE for one in self._elements(main, "calcPr"))
        self._read_styles(by_kind.get("styles", "xl/styles.xml"))
        shared = _unprefixed(self._parts.get(by_kind.get("sharedStrings", "xl/sharedstrings.xml"), b""))
        self._strikes = any(style.is_struck for style in self._styles.values())
        texts = _SHARED_TEXT.split(shared)[1:] if self._strikes or b"<strike" in shared else []
        self._rich = {b"%d" % at: runs for at, text in enumerate(texts) if (runs := self._runs(text))}

    def of_sheet(self, name: str) -> Marks:
        sheet = _addressed(_unprefixed(self._parts[self._sheets[name]]))
        marks = Marks(self._styled(sheet), self._unsaved(sheet), dict(self._rich_texts(sheet)))
        for found in _HIDDEN.finditer(sheet):
            tag = sheet[sheet.rfind(b"<", 0, found.start()) : sheet.index(b">", found.end())]
            numbers = {key: int(value) for key, value in re.findall(rb"""\s(r|min|max)=["'](\d+)""", tag)}
            if tag.startswith(b"<row"):
                marks.hidden_rows.add(numbers[b"r"] - 1)
            elif tag.startswith(b"<col"):
                marks.hidden_columns.update(range(numbers[b"min"] - 1, min(numbers[b"max"], MAX_COLUMNS)))
        rules = re.findall(rb"""<cfRule\s[^<>]*?dxfId=["'](\d+)""", sheet) if self._striking_rules else []
        marks.strikes_by_rule = not self._striking_rules.isdisjoint(map(int, rules))
        return marks

    def _elements(self, path: str, *tags: str) -> Iterator[etree._Element]:
        """Each is cleared after use, since the styles of an old workbook can run to millions."""
        if path in self._parts:
            wanted = [f"{{*}}{tag}" for tag in tags]
            for _, element in etree.iterparse(io.BytesIO(self._parts[path]), tag=wanted, resolve_entities=False):
                yield element
                element.clear()

    def _relations(self, path: str) -> Iterator[tuple[str, str, str]]:
        folder, name = posixpath.split(path)
        for one in self._elements(posixpath.join(folder, "_rels", f"{name}.rels"), "Relationship"):
            target = posixpath.normpath(posixpath.join(folder, one.get("Target", ""))).lstrip("/").lower()
            yield one.get("Id"), one.get("Type", "").rpartition("/")[2], target

    def _read_styles(self, path: str) -> None:
        formats, fonts, rules, cells = dict(_PERCENT_FORMATS), [], [], []
        for element in self._elements(path, "numFmts", "fonts", "cellXfs", "dxf"):
            match etree.QName(element).localname:
                case "numFmts":
                    formats |= {one.get("numFmtId"): one.get("formatCode", "") for one in element}
                case "fonts":
                    fonts = [_has_strike(font) for font in element.iter("{*}font")]
                case "cellXfs":
                    cells = [(int(xf.get("fontId", 0)), xf.get("numFmtId")) for xf in element.iter("{*}xf")]
                case _:
                    rules.append(_has_strike(element))
        formats = {key: code for key, code in formats.items() if has_meaning(code)}
        styles = (Style(font < len(fonts) and fonts[font], formats.get(key, "")) for font, key in cells)
        self._styles = {b"%d" % at: style for at, style in enumerate(styles) if any(style)}
        if b"0" in self._styles:
            self._styles[b""] = self._styles[b"0"]
        self._striking_rules = {at for at, strikes in enumerate(rules) if strikes}

    def _styled(self, sheet: bytes) -> list[tuple[int, int, Style]]:
        if not (styles := self._styles):
            return []
        # Nearly every program writes the address and then the style, which is several times quicker to find.
        is_usual = b"" not in styles and not _UNUSUAL_STYLE.search(sheet)
        column = cache(column_number)
        cells = map(re.Match.groups, re.finditer(_USUAL_CELL if is_usual else _CELL % b"", sheet))
        return [(int(row) - 1, column(at) - 1, style) for at, row, key in cells if (style := styles.get(key or b""))]

    def _runs(self, text: bytes) -> Runs:
        """Empty where the pieces change nothing."""
        if b"<r>" not in text or not (self._strikes or b"<strike" in text):
            return []
        return [
            (_unescaped(b"".join(_TEXT.findall(run))), bool(_STRIKE.search(run)) if b"<rPr" in run else None)
            for run in _PHONETIC.sub(b"", text).split(b"<r>")
        ]

    def _rich_texts(self, sheet: bytes) -> Iterator[tuple[Cell, str]]:
        shared = re.finditer(_CELL % _IS_SHARED + rb"\s*<v>(\d+)", sheet) if self._rich else ()
        inline = re.finditer(_CELL % b"" + rb"\s*<is>(.*?)</is>", sheet, re.DOTALL) if b"<r>" in sheet else ()
        for cells, runs_of in ((shared, self._rich.get), (inline, self._runs)):
            for cell in cells:
                if runs := runs_of(cell[4]):
                    own = self._styles.get(cell[3] or b"", Style()).is_struck
                    text = text_of_runs((text, own if is_struck is None else is_struck) for text, is_struck in runs)
                    yield _cell(cell[1], cell[2]), text

    def _unsaved(self, sheet: bytes) -> dict[Cell, str]:
        """Programs that write formulas without calculating leave no result, or 0 and a request to calculate."""
        if b"<f>" not in sheet and b"<f " not in sheet:
            return {}
        lacking, stand_ins, has_results = [], [], False
        for cell in _FORMULA.finditer(sheet):
            result = cell[4].strip()
            if not result and not (cell[3] and re.search(rb"""\st=["']str""", cell[1])):
                lacking.append(cell)
            elif result not in (b"", b"0"):
                has_results = True
            elif self._is_uncalculated and not has_results:
                stand_ins.append(cell)
        cells = lacking if has_results else lacking + stand_ins
        return {_cell(*_ADDRESS.findall(cell[1])[0]): unsaved(_unescaped(cell[2] or b"")) for cell in cells}


def _cell(letters: bytes, row: bytes) -> Cell:
    return int(row) - 1, column_number(letters) - 1


def _has_strike(element: etree._Element) -> bool:
    return any(strike.get("val", "1") in _TRUE for strike in element.iter("{*}strike"))


def _unescaped(text: bytes) -> str:
    return html.unescape(text.decode()).replace("_x000D_", "\r")


def _unprefixed(part: bytes) -> bytes:
    """Some programs write <x:c> for <c>."""
    return _PREFIX.sub(b"", part) if re.search(rb"<\w+:(worksheet|sst)\s", part[:2000]) else part


def _addressed(sheet: bytes) -> bytes:
    """A row or a cell may leave out its address, and then follows the one before."""
    if not _UNADDRESSED.search(sheet):
        return sheet
    row = column = 0

    def with_address(tag: re.Match[bytes]) -> bytes:
        nonlocal row, column
        given = _ADDRESS.search(tag[2])
        if tag[1] == b"row":
            row, column = int(given[2]) if given else row + 1, 0
            return tag[0] if given else b'<row r="%d"%b' % (row, tag[2])
        column = column_number(given[1]) if given else column + 1
        return tag[0] if given else b'<c r="%b%d"%b' % (xl_col_to_name(column - 1).encode(), row, tag[2])

    return _ROW_OR_CELL.sub(with_address, sheet)
