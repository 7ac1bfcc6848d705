"""The sheet as A4 pages. Lengths are in points, and `top` is the height down to which a page is filled."""

from collections.abc import Iterable, Sequence
from pathlib import Path

from reportlab.lib.pagesizes import A4
from reportlab.pdfgen.canvas import Canvas

from ekijo.sheets.blocks import GREY, HEADING_FILL, HUGE, RED, Cell, Notes, Part, Profile, Table, placed
from ekijo.sheets.formats.lettering import FONT, broken, cut_to, drawable, load_font, text_width
from ekijo.sheets.formats.pdf_profile import LEAST_HEIGHT, MOST_HEIGHT, draw_profile

LEFT, WIDTH = 42.0, A4[0] - 42 - 26  # with room for binding
TOP, BOTTOM = A4[1] - 46, 36.0
SIZE, LEADING, PADDING, TITLE_HEIGHT = 7.0, 8.8, 1.6, 20.0
_KEPT_WHOLE = 260
"""A table up to this height is not split."""
_MOST_LINES = 40
"""Of one cell, so that a row always fits a page."""

Laid = list[tuple[Cell, float, float, Sequence[str]]]
"""The cells of a row, each with its left edge, its width and its lines."""


def write_pdf(parts: Iterable[Part], path: Path, title: str, lang: str) -> int:
    """Gives the number of pages."""
    load_font()
    canvas = Canvas(str(path), A4, initialFontName=FONT, lang=lang)
    canvas.setTitle(title)
    canvas.setCreator("Ekijo")
    canvas.setAuthor("")
    canvas.setSubject("")
    pages = _Pages(canvas, title)
    for part in parts:
        pages.add(part)
    canvas.save()
    return pages.count


class _Pages:
    def __init__(self, canvas: Canvas, title: str) -> None:
        self.canvas, self.title, self.part_title, self.top, self.count = canvas, title, "", TOP, 0

    def add(self, part: Part) -> None:
        self.part_title = part.title
        self._begin_page()
        self.canvas.bookmarkPage(str(self.count))
        self.canvas.addOutlineEntry(part.title, str(self.count))
        self._lines(part.title, 13)
        for block in part.blocks:
            if isinstance(block, Profile):
                self._profile(block)
            elif not block.only_in_workbook:
                self._table(block) if isinstance(block, Table) else self._notes(block)
        self.canvas.showPage()

    def _begin_page(self) -> None:
        self.count, self.top = self.count + 1, TOP
        canvas = self.canvas
        canvas.setFont(FONT, SIZE)
        canvas.setFillColor(GREY)
        canvas.drawString(LEFT, TOP + 16, cut_to(self.title, WIDTH / 2, SIZE))
        canvas.drawRightString(LEFT + WIDTH, TOP + 16, cut_to(self.part_title, WIDTH / 2, SIZE))
        canvas.drawCentredString(LEFT + WIDTH / 2, BOTTOM - 16, f"- {self.count} -")
        canvas.setFillColor("black")

    def _make_room(self, height: float) -> bool:
        """Whether that took a new page."""
        if is_full := self.top - height < BOTTOM:
            self.canvas.showPage()
            self._begin_page()
        return is_full

    def _lines(self, text: str, size: float = SIZE, indent: float = 0) -> None:
        for line in broken(text, WIDTH - indent, size):
            self._make_room(size * 1.35)
            self.top -= size * 1.35
            self.canvas.setFont(FONT, size)
            self.canvas.drawString(LEFT + indent, self.top + size * 0.3, line)

    def _title(self, title: str, kept_with: float) -> None:
        self._make_room(TITLE_HEIGHT + kept_with)
        self.top -= 6
        self._lines(title, 9.5)

    def _notes(self, notes: Notes) -> None:
        self._title(notes.title, 3 * LEADING)
        for line in notes.lines:
            self._make_room(2 * LEADING)
            if notes.title:
                self.canvas.circle(LEFT + 3, self.top - 5, 0.9, stroke=0, fill=1)
            self._lines(line, indent=8 * bool(notes.title))

    def _profile(self, profile: Profile) -> None:
        below = LEADING * (1 + len(broken(profile.legend, WIDTH, SIZE)))
        self._title(profile.title, LEAST_HEIGHT + below)
        height = min(self.top - BOTTOM - below, MOST_HEIGHT)
        self.canvas.saveState()
        draw_profile(self.canvas, profile, LEFT, self.top, WIDTH, height)
        self.canvas.restoreState()
        self.top -= height + 3
        self._lines(profile.legend)

    def _table(self, table: Table) -> None:
        headings = [_laid(table, [cell._replace(fill=HEADING_FILL) for cell in row]) for row in table.headings]
        rows = [_laid(table, row) for row in table.rows]
        whole = sum(map(_height, [*headings, *rows])) + LEADING * len(broken(table.footnote, WIDTH, SIZE))
        self._title(table.title, whole if whole < _KEPT_WHOLE else sum(map(_height, [*headings, *rows[:4]])))
        for row in headings:
            self._row(row, centred=True)
        for row in rows:
            if self._make_room(_height(row)):
                self._lines(table.title, 9.5)
                for heading in headings:
                    self._row(heading, centred=True)
            self._row(row, centred=False)
        self.top -= 2
        self._lines(table.footnote, 6.5)

    def _row(self, row: Laid, *, centred: bool) -> None:
        canvas, height = self.canvas, _height(row)
        top, bottom, right = self.top, self.top - height, row[-1][1] + row[-1][2]
        text = canvas.beginText()
        text.setFont(FONT, SIZE)
        for cell, left, width, lines in row:
            if cell.fill:
                canvas.setFillColor(cell.fill)
                canvas.rect(left, bottom, width, height, stroke=0, fill=1)
                canvas.setFillColor("black")
            is_number = isinstance(cell.value, int | float)
            if liquefies := cell.look == "fl" and isinstance(cell.value, int | float) and cell.value <= 1:
                text.setFillColor(RED)
            baseline = (top + bottom + len(lines) * LEADING) / 2 - SIZE
            for number, line in enumerate(lines):
                spare = width - 2 * PADDING - text_width(line, SIZE)
                # In a wide column a number stands among words, and in line with them.
                is_narrow = width < WIDTH / 9
                is_sign = is_narrow and not is_number and len(line) <= 3
                shift = spare / 2 if centred or is_sign else spare if is_number and is_narrow else min(spare, 1.5)
                text.setTextOrigin(left + PADDING + shift * (spare > 0), baseline - number * LEADING)
                if spare < 0:
                    text.setHorizScale(100 * (width - 2 * PADDING) / (width - 2 * PADDING - spare))
                text.textLine(line)
                if spare < 0:
                    text.setHorizScale(100)
            if liquefies:
                text.setFillColor("black")
        canvas.drawText(text)
        canvas.setLineWidth(0.25)
        edges = [(left, top, left, bottom) for _, left, _, _ in row]
        canvas.lines([*edges, (right, top, right, bottom), (LEFT, top, right, top), (LEFT, bottom, right, bottom)])
        self.top = bottom


def _laid(table: Table, row: Sequence[Cell]) -> Laid:
    unit = WIDTH / sum(table.widths)
    return [
        (cell, LEFT + left * unit, width * unit, _shown(cell, width * unit)) for cell, left, width in placed(table, row)
    ]


def _shown(cell: Cell, width: float) -> Sequence[str]:
    if cell.value is None:
        return ()
    if isinstance(cell.value, str):
        lines = broken(cell.value, width - 2 * PADDING, SIZE)
        return lines if len(lines) <= _MOST_LINES else (*lines[:_MOST_LINES], "…")
    number = f"{cell.value:z.{cell.decimals}f}" if cell.value < HUGE or not cell.decimals else f"{cell.value:.1e}"
    return (drawable(cell.mark) + number,)


def _height(row: Laid) -> float:
    return max(1, *(len(lines) for *_, lines in row)) * LEADING + 2
