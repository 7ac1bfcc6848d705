"""Dates, angles, chainages and N values as engineers write them. Each takes plain text, or raises ValueError."""

import math
import re
from datetime import date, datetime, timedelta, timezone

# First year and length. Plans made in 平成 count on past its end.
_ERAS = {"明治": (1868, 45), "大正": (1912, 15), "昭和": (1926, 64), "平成": (1989, 40), "令和": (2019, 99)}
_ERAS |= dict(zip("mtshr明大昭平令", [*_ERAS.values()] * 2, strict=True))
_YEAR = rf"(?:(\d{{4}})|({'|'.join(_ERAS)})[. ]?(\d{{1,2}}|元))"
_YEAR_ALONE = re.compile(rf"{_YEAR}(?:\.0+| ?年度?)?")
_TIME = r"(?:[t /_]|(?<=[日)])) *(?:午[前後])?\d\d?[:時].*"
_DATE = re.compile(rf"{_YEAR} ?[-/.年] ?(\d\d?) ?[-/.月] ?(\d\d?) ?日?(?: ?\([月火水木金土日]\))?(?:{_TIME})?")
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_MONTH_NAME = rf"(?P<month>{'|'.join(_MONTHS)})[a-z]*\.?"
_ENGLISH_DATES = (
    re.compile(rf"(?P<day>\d\d?)[- ]{_MONTH_NAME}[- ](?P<year>\d{{4}})"),
    re.compile(rf"{_MONTH_NAME} (?P<day>\d\d?),? (?P<year>\d{{4}})"),
)
_ZONED = re.compile(r"\d{4}-\d\d-\d\d[t ][\d:.]+(z|[-+][\d:]+)")
_JAPAN_TIME = timezone(timedelta(hours=9))
_EXCEL_DAY_ZERO = date(1899, 12, 30)
_DECIMAL = r"(\d+\.?\d*|\.\d+)"
_MARKED_ANGLE = re.compile(
    rf"(\d+)(?:\.0+)? ?(?:[°度od]|deg|\u030a),? ?{_DECIMAL} ?(?:['′’分m]|min)"
    rf"""(?:,? ?{_DECIMAL} ?(?:"|”|''|′′|’’|秒|s|sec)?)?"""
)
# As tools list a photograph's EXIF: 35; 39; 10.2, or 35/1 39/1 1020/100, or in XMP 35,39.17.
_RATIO = r"(\d+\.?\d*)(?:/([1-9]\d*))?"
_LISTED_ANGLE = re.compile(rf"[(\[]?{_RATIO}(?:[,;] ?| ){_RATIO}(?:[,;] ?| ){_RATIO}[)\]]?")
_DECIMAL_MINUTES = re.compile(r"(\d+),(\d\d?\.\d+)")
_PARTED_ANGLE = re.compile(rf"(\d+)[-: ](\d\d?)[-: ]{_DECIMAL}")
_HEMISPHERES = {"lon": re.compile(r"^(e|東経) ?| ?e$"), "lat": re.compile(r"^(n|北緯) ?| ?n$")}
# Without the plus, 12k30 may be 30 m or 300 m past the post.
_POST_AND_METRES = re.compile(r"(?:kp ?)?(\d+) ?k[mp]? ?(?:\+ ?|(?=\d{3}))(\d{1,3}(?:\.\d+)?) ?m?")
_POST = re.compile(rf"k\.?p\.? ?=? ?{_DECIMAL}(?: ?km)?|{_DECIMAL} ?(?:k|k\.?p\.?|キロポスト)")
STATION = re.compile(r"(?:(?:測点 ?)?(?:no|sta)\.? ?|測点 ?|(?=\d+ ?\+))(\d+)(?: ?([-+]) ?(\d+\.?\d*) ?m?)?")
_BLOWS_OVER_PENETRATION = re.compile(rf"(\d+)回? ?/ ?{_DECIMAL} ?(cm|mm)?")


def groups(pattern: re.Pattern[str], text: str) -> tuple[str, ...]:
    if match := pattern.fullmatch(text):
        return match.groups("")
    raise ValueError(text)


def parse_year(text: str) -> int:
    return _year(*groups(_YEAR_ALONE, text)) if _YEAR_ALONE.fullmatch(text) else parse_date(text).year


def parse_date(text: str) -> date:
    if re.fullmatch(r"[2-6]\d{4}(\.\d+)?", text):  # Excel's serial days, 1954 to 2091
        return _EXCEL_DAY_ZERO + timedelta(int(float(text)))
    if re.fullmatch(r"(19|20)\d{6}", text):
        return date.fromisoformat(text)
    if _ZONED.fullmatch(text):  # databases export midnight in Japan as 15:00 UTC of the day before
        return datetime.fromisoformat(text.upper()).astimezone(_JAPAN_TIME).date()
    for pattern in _ENGLISH_DATES:
        if english := pattern.fullmatch(text):
            return date(int(english["year"]), _MONTHS.index(english["month"]) + 1, int(english["day"]))
    western, era, year_of_era, month, day = groups(_DATE, text)
    return date(_year(western, era, year_of_era), int(month), int(day))


def _year(western: str, era: str, year_of_era: str) -> int:
    if western:
        return int(western)
    (first, length), count = _ERAS[era], int(year_of_era.replace("元", "1"))
    if not 1 <= count <= length:
        raise ValueError(era, count)
    return first - 1 + count


def without_hemisphere(text: str, axis: str) -> str:
    """Only the axis's own mark goes, so that a latitude under the heading of longitude is not understood."""
    return _HEMISPHERES[axis].sub("", text) if axis in _HEMISPHERES else text


def sexagesimal_degrees(text: str) -> float | None:
    """None where the text is not in degrees and minutes."""
    if angle := _MARKED_ANGLE.fullmatch(text) or _PARTED_ANGLE.fullmatch(text) or _DECIMAL_MINUTES.fullmatch(text):
        degrees, minutes, seconds = (*map(float, angle.groups("0")), 0.0)[:3]
    elif listed := _LISTED_ANGLE.fullmatch(text):
        numbers = list(map(float, listed.groups("1")))
        degrees, minutes, seconds = (numbers[at] / numbers[at + 1] for at in (0, 2, 4))
    else:
        return None
    if max(minutes, seconds) >= 60 or (seconds and not minutes.is_integer()) or (minutes and not degrees.is_integer()):
        raise ValueError(text)
    return degrees + minutes / 60 + seconds / 3600


def unpacked_angle(number: str) -> str | None:
    """35.39102 or 353910.2 as 35°39′10.2″. None where that would have 60 minutes or seconds."""
    whole, _, fraction = number.partition(".")
    # A spreadsheet drops the zeros at the end: 35.3 is 35°30′.
    degrees, rest = (whole[:-4], whole[-4:] + fraction) if len(whole) > 5 else (whole, fraction.ljust(4, "0"))
    if len(degrees) > 3 or max(int(rest[:2]), int(rest[2:4])) >= 60:
        return None
    return f"{degrees}°{rest[:2]}′{rest[2:4]}.{rest[4:] or 0}″"


def post_metres(text: str) -> float | None:
    """None where the text is not written as a kilometre post."""
    if post := _POST_AND_METRES.fullmatch(text):
        return float(post[1]) * 1000 + float(post[2])
    post = _POST.fullmatch(text)
    return round(float(post[1] or post[2]) * 1000, 6) if post else None


def station_metres(text: str, station_m: float | None) -> float | None:
    """None where the text is not written as a station."""
    if not (station := STATION.fullmatch(text)):
        return None
    number, sign, offset_m = station.groups("")
    if station_m is None or float(offset_m or 0) > station_m:  # then the stations lie farther apart than was said
        raise ValueError(text)
    return round(int(number) * station_m + float(sign + offset_m or 0), 6)


def converted_n_value(text: str) -> float:
    """50/12 is 50 blows for 12 cm. Infinite where the sampler did not move."""
    count, length, unit = groups(_BLOWS_OVER_PENETRATION, text)
    blows, penetration_cm = float(count), float(length) / (10 if unit == "mm" else 1)
    # A test stops at 50 blows or about 30 cm, so 50/120 and 50/40 are probably in millimetres.
    may_be_mm = not unit and penetration_cm > (30 if blows >= 50 else 100)
    if may_be_mm or blows == penetration_cm == 0:
        raise ValueError(text)
    return blows * 30 / penetration_cm if penetration_cm else math.inf
