"""The figure of a PDF sheet: the soil column, N, the water table and each scenario's FL, against depth."""

from collections.abc import Callable
from itertools import pairwise

from reportlab.pdfgen.canvas import Canvas

from ekijo.sheets.blocks import BLUE, DOUBT_FILL, GREATEST_FL, GREATEST_N, GREY, RED, Curve, Profile
from ekijo.sheets.formats.lettering import FONT, cut_to

LEAST_HEIGHT, MOST_HEIGHT = 230.0, 340.0
_SIZE, _AXIS, _COLUMN, _SOIL, _GAP, _HEAD = 7.0, 16.0, 24.0, 140.0, 14.0, 22.0
_LIQUEFIED_FILL, _GRID = "#F5C9B0", "#DDDDDD"

Level = Callable[[float], float]
"""From a depth to a height on the page."""


def draw_profile(canvas: Canvas, profile: Profile, left: float, top: float, width: float, height: float) -> None:
    def level(depth_m: float) -> float:
        return top - _HEAD - (height - _HEAD) * depth_m / profile.deepest_m

    canvas.setFont(FONT, _SIZE)
    canvas.setLineWidth(0.3)
    canvas.drawString(left, top - 9, profile.soil_title)
    for depth_m in range(profile.deepest_m + 1):
        canvas.drawRightString(left + _AXIS - 3, level(depth_m) - 2.4, str(depth_m))
    _soil_column(canvas, profile, left + _AXIS, level)
    step = (width - _SOIL) / (1 + len(profile.fl))
    for number, curve in enumerate([profile.n, *profile.fl]):
        ticks = (0, 0.5, 1, 1.5, GREATEST_FL) if number else (0, 10, 20, 30, 40, GREATEST_N)
        _panel(canvas, curve, ticks, left + _SOIL + number * step + _GAP, step - _GAP, level, profile.deepest_m)


def _soil_column(canvas: Canvas, profile: Profile, left: float, level: Level) -> None:
    lowest, count = level(profile.deepest_m), len(profile.layers)
    gap = min(_SIZE + 1, (level(0) - lowest) / max(count, 1))
    canvas.setFont(FONT, min(_SIZE, gap))
    label = level(0) + gap / 2
    for number, layer in enumerate(profile.layers):
        top, bottom = level(layer.top_m), level(layer.bottom_m)
        canvas.setFillColor(layer.fill)
        canvas.rect(left, bottom, _COLUMN, top - bottom, fill=1)
        # The labels of thin layers keep apart, and leave room for those below.
        label = max(min((top + bottom) / 2, label - gap), lowest + gap * (count - number - 0.5))
        canvas.line(left + _COLUMN, (top + bottom) / 2, left + _COLUMN + 7, label)
        canvas.setFillColor("black")
        canvas.drawString(left + _COLUMN + 9, label - 2.4, cut_to(layer.label, _SOIL - _AXIS - _COLUMN, _SIZE))
    canvas.setFont(FONT, _SIZE)


def _panel(
    canvas: Canvas, curve: Curve, ticks: tuple[float, ...], left: float, width: float, level: Level, deepest_m: int
) -> None:
    def across(value: float) -> float:
        return left + width * min(value / ticks[-1], 1)

    top, bottom, right, is_fl = level(0), level(deepest_m), left + width, ticks[-1] == GREATEST_FL
    canvas.setFillColor(DOUBT_FILL if curve.remark else "white")
    canvas.rect(left, bottom, width, top - bottom, stroke=0, fill=1)
    canvas.setFillColor(_LIQUEFIED_FILL)
    for top_m, bottom_m, fl in curve.liquefied:
        canvas.rect(across(fl), level(bottom_m), across(1) - across(fl), level(top_m) - level(bottom_m), 0, 1)
    canvas.setStrokeColor(_GRID)
    canvas.grid([across(tick) for tick in ticks], [level(depth_m) for depth_m in range(deepest_m + 1)])
    canvas.setStrokeColor("black")
    canvas.setFillColor("black")
    canvas.rect(left, bottom, width, top - bottom)
    canvas.drawCentredString(left + width / 2, top + 13, cut_to(curve.title, width + _GAP, _SIZE))
    for tick in ticks:
        canvas.drawCentredString(across(tick), top + 3, f"{tick:g}")
    canvas.drawCentredString(left + width / 2, (top + bottom) / 2, curve.remark)

    canvas.saveState()
    canvas.setLineWidth(0.7)
    points = [(value, level(depth_m)) for value, depth_m in zip(curve.values, curve.depths_m, strict=True)]
    for (upper, upper_y), (lower, lower_y) in pairwise(points):
        if upper is not None and lower is not None:
            canvas.line(across(upper), upper_y, across(lower), lower_y)
    if is_fl:
        canvas.setStrokeColor(RED)
        canvas.line(across(1), top, across(1), bottom)
    canvas.setStrokeColor(GREY)
    for value, y in points:
        if value is None:
            canvas.lines([(left + 3, y - 2, left + 7, y + 2), (left + 3, y + 2, left + 7, y - 2)])
        elif value > ticks[-1]:
            _triangle(canvas, "black", (right, y), (right - 5, y - 2.5), (right - 5, y + 2.5))
        else:
            canvas.setFillColor(RED if is_fl and value <= 1 else "black")
            canvas.circle(across(value), y, 1.8, stroke=0, fill=1)
    if curve.water_table_m <= deepest_m:
        y = level(curve.water_table_m)
        _triangle(canvas, BLUE, (right - 12, y), (right - 15, y + 5), (right - 9, y + 5))
        canvas.setStrokeColor(BLUE)
        canvas.setDash(3, 2)
        canvas.line(left, y, right, y)
    canvas.restoreState()


def _triangle(canvas: Canvas, colour: str, first: tuple[float, float], *others: tuple[float, float]) -> None:
    path = canvas.beginPath()
    path.moveTo(*first)
    for corner in others:
        path.lineTo(*corner)
    canvas.setFillColor(colour)
    canvas.drawPath(path, stroke=0, fill=1)
