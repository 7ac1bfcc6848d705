"""A web page's tables as one grid of text, as Excel opens them. Many systems export such a page under the name .xls."""

import re
from collections.abc import Mapping

from lxml import etree

from transforms.base.refusals import Note, Refusal
from transforms.messages.message import say
from transforms.readers.files import limits
from transforms.readers.files.decoding import decode, is_doubtful
from transforms.readers.files.opened import Opened, Sheet
from transforms.readers.tables.grids import marked_sheet
from transforms.readers.tables.marks import Cell, Marks, text_of_runs
from transforms.readers.tables.sizes import check_size

_NOT_SHOWN = frozenset(["script", "style", "title", "xml", "rt", "rp", "template", "select"])
_BLOCKS = frozenset(["br", "p", "div", "li", "caption", "h1", "h2", "h3", "h4", "h5", "h6"])
_STRIKING_TAGS = ("s", "strike", "del")
_STRIKES = re.compile(r"text-decoration[\w-]*\s*:[^;]*line-through|text-line-through\s*:\s*(single|double)", re.I)
_HIDES = re.compile(r"display\s*:\s*none|visibility\s*:\s*(hidden|collapse)", re.I)
_SUPERSCRIPTS = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")
_WIDEST_SPAN = 1000  # as in browsers


def html_sheets(opened: Opened) -> list[Sheet]:
    opened.format = "HTML table"
    data = opened.file.data
    check_size(size_bytes=len(data))
    if data.count(b"<") > limits.MAX_HTML_TAGS:
        raise Refusal(say("too_large", limit=say("limit_tags", count=limits.MAX_HTML_TAGS)))
    text, opened.encoding = decode(data)
    if is_doubtful(data, text, opened.encoding):
        opened.notes.append(Note(None, say("encoding_assumed"), opened.encoding))
    if text.lower().rfind("</table") < text.lower().rfind("<td"):
        raise Refusal(say("unreadable_file.html"))
    grid = _Grid()
    etree.fromstring(text.encode(), etree.HTMLParser(target=grid, encoding="utf-8", no_network=True, huge_tree=True))
    width = max(map(len, grid.rows), default=0)
    check_size(len(grid.rows), width)
    rows = [row + [""] * (width - len(row)) for row in grid.rows]
    return [marked_sheet(rows, None, grid.merged, grid.marks, grid.struck_in)]


class _Grid:
    """A target for lxml's parser. Text outside cells, such as a title with its unit, gets a row of its own."""

    def __init__(self) -> None:
        self.rows: list[list[str]] = []
        self.merged: list[tuple[Cell, Cell]] = []
        self.marks = Marks()
        self.struck_in: set[int] = set()
        self._open: list[tuple[str, bool, bool, bool]] = [("", False, False, True)]  # tag, struck, hidden, shown
        self._runs: list[tuple[str, bool]] = []
        self._style_text = ""
        self._rules: dict[str, str] = {}
        self._in_row = False
        self._cell: tuple[int, int] | None = None  # its rowspan and colspan
        self._reaching: dict[int, int] = {}  # for a column, the last row that a cell above covers
        self._first_merge = self._cell_count = 0

    def start(self, tag: str, attributes: Mapping[str, str]) -> None:
        _, is_struck, is_hidden, is_shown = self._open[-1]
        if attributes:
            names = [f"{own}.{name}" for name in attributes.get("class", "").split() for own in ("", tag)]
            names += [f"#{attributes.get('id')}"]
            style = ";".join([attributes.get("style", ""), *(self._rules.get(name.lower(), "") for name in names)])
            is_struck |= bool(_STRIKES.search(style))
            is_hidden |= "hidden" in attributes or bool(_HIDES.search(style))
        self._open.append((tag, is_struck or tag in _STRIKING_TAGS, is_hidden, is_shown and tag not in _NOT_SHOWN))
        if tag in ("table", "tr", "td", "th"):
            self._end_text()
        if tag == "table":
            self._end_rows()
        elif tag == "tr" or (tag in ("td", "th") and not self._in_row):
            self._add_row([])
            self._in_row = True
        elif tag in _BLOCKS:
            self._end_line()
        if tag == "tr" and is_hidden:
            self.marks.hidden_rows.add(len(self.rows) - 1)
        elif tag in ("td", "th"):
            self._cell = _span(attributes.get("rowspan"), limits.MAX_ROWS), _span(attributes.get("colspan"), 1)
            if is_hidden and len(self.rows) - 1 not in self.marks.hidden_rows:
                self.marks.hidden_columns.add(self._next_column())

    def end(self, tag: str) -> None:
        if tag in ("td", "th", "tr", "table"):
            self._end_text()
            self._in_row &= tag in ("td", "th")
        elif tag in _BLOCKS and tag != "br":
            self._end_line()
        elif tag == "style":
            self._read_rules()
        if tag in ("table", "thead", "tbody"):
            self._end_rows()
        if tag == "table":
            self._add_row([])
        self._open.pop()

    def data(self, text: str) -> None:
        tag, is_struck, _, is_shown = self._open[-1]
        if tag == "style":
            self._style_text += text
        elif is_shown:
            text = re.sub(r"[ \t\r\n\xa0]+", " ", text)
            self._runs.append((text.translate(_SUPERSCRIPTS) if tag == "sup" else text, is_struck))

    def close(self) -> None:
        self._end_text()

    def _read_rules(self) -> None:
        """By the last simple selector of each rule."""
        for rule in self._style_text.lower().split("}"):
            selectors, _, style = rule.rpartition("{")
            for selector in selectors.split(","):
                name = "".join(selector.replace(">", " ").split()[-1:])
                self._rules[name] = f"{self._rules.get(name, '')};{style}"[-2000:]
        self._style_text = ""

    def _add_row(self, cells: list[str]) -> None:
        self.rows.append(cells)
        if len(self.rows) > limits.MAX_ROWS:
            check_size(len(self.rows))

    def _next_column(self) -> int:
        row = self.rows[-1]
        while self._reaching.get(len(row), -1) >= len(self.rows) - 1:
            row.append("")
            self._cell_count += 1
        return len(row)

    def _end_line(self) -> None:
        if self._cell:
            self._runs.append(("\n", False))
        else:
            self._end_text()

    def _end_text(self) -> None:
        runs, cell, self._runs, self._cell = self._runs, self._cell, [], None
        text = (runs[0][0] if len(runs) == 1 and not runs[0][1] else text_of_runs(runs)).strip(" \n")
        if cell:
            top, left, (height, width) = len(self.rows) - 1, self._next_column(), cell
            self.rows[-1] += [text, *[""] * (width - 1)]
            if cell != (1, 1):
                self.merged.append(((top, left), (top + height - 1, left + width - 1)))
                self._reaching |= dict.fromkeys(range(left, left + width), top + height - 1) if height > 1 else {}
            self._cell_count += width
            if self._cell_count > limits.MAX_CELLS:
                check_size(cells=self._cell_count)
        elif text and not self._in_row:
            self._add_row([text])
        if any(is_struck for _, is_struck in runs):
            self.struck_in.add(len(self.rows) - 1)

    def _end_rows(self) -> None:
        """A cell reaches no further down than its table."""
        own, last = self.merged[self._first_merge :], len(self.rows) - 1
        self.merged[self._first_merge :] = [(start, (min(bottom, last), right)) for start, (bottom, right) in own]
        self._first_merge, self._reaching, self._in_row = len(self.merged), {}, False


def _span(written: str | None, if_zero: int) -> int:
    digits = re.match(r"\s*([0-9]{1,7})", written) if written else None
    return (min(int(digits[1]), max(if_zero, _WIDEST_SPAN)) or if_zero) if digits else 1
