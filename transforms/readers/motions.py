"""Strong-motion records: K-NET and KiK-net ASCII, and PEER AT2."""

import re
from dataclasses import dataclass

import numpy as np

from transforms.base.frames import Floats
from transforms.base.refusals import Refusal
from transforms.messages.message import say
from transforms.readers.files.decoding import decode
from transforms.readers.files.limits import MAX_XML_BYTES, MIB
from transforms.readers.files.opened import Block, Opened
from transforms.sources.source import Form

GRAVITY_GAL = 980.0
KNET_HEADER_LINES = 17
STATED_PEAK_WITHIN_GAL = 0.002  # the header has three decimals
# KiK-net numbers its channels: 1 to 3 are down the hole, 4 to 6 at the surface.
_CHANNELS = {
    **{name: (name.replace("-", ""), "surface") for name in ("N-S", "E-W", "U-D")},
    **{str(n + 1): (("NS", "EW", "UD")[n % 3], "surface" if n >= 3 else "borehole") for n in range(6)},
}
_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"


@dataclass(frozen=True)
class Motion:
    format: str
    acceleration_gal: Floats
    """With the record's mean removed."""
    time_step_s: float
    component: str
    sensor: str | None = None
    station: str | None = None
    lon: float | None = None
    lat: float | None = None
    origin_time: str | None = None
    magnitude: float | None = None

    @property
    def peak_gal(self) -> float:
        return float(np.abs(self.acceleration_gal).max())


def read_motion(data: bytes) -> Motion:
    """The content tells the format, since suffixes name the component. Raises a Refusal."""
    if len(data) > MAX_XML_BYTES:
        raise Refusal(say("too_large.record", mib=MAX_XML_BYTES // MIB))
    lines = decode(data)[0].strip().removesuffix("\x1a").splitlines()
    if lines and lines[0].startswith("Origin Time"):
        motion = _knet(lines)
    elif len(lines) > 3 and "NPTS" in lines[3].upper():
        motion = _peer(lines)
    else:
        raise Refusal(say("unsupported_format.record"))
    if motion.peak_gal < 0.001:
        raise Refusal(say("unreadable_file.no_motion"))
    return motion


def looks_like_motion(data: bytes) -> bool:
    start = data[:2000].replace(b"\0", b"")  # UTF-16 too
    return b"Origin Time" in start[:100] or b"NPTS" in start.upper()


def add_motion_block(opened: Opened, form: Form) -> None:
    opened.records_read = 1
    motion = read_motion(opened.file.data)
    opened.format = motion.format
    known = vars(motion) | {"peak_gal": round(motion.peak_gal, 3), "samples": len(motion.acceleration_gal)}
    cells = {field.name: ["" if known[field.name] is None else str(known[field.name])] for field in form.fields}
    opened.blocks.append(Block(form, ["record"], dict(cells)))


def _knet(lines: list[str]) -> Motion:
    header = {line[:18].strip(): line[18:].strip() for line in lines[:KNET_HEADER_LINES]}

    def numbers(label: str, count: int = 1) -> list[float]:
        found = [float(text) for text in re.findall(_NUMBER, header.get(label, ""))]
        if len(found) != count or (label.startswith(("Sampling", "Scale")) and min(found) <= 0):
            raise Refusal(say("unreadable_file.record_header"), header.get(label), label)
        return found

    [frequency_hz], [duration_s] = numbers("Sampling Freq(Hz)"), numbers("Duration Time(s)")
    full_gal, full_count = numbers("Scale Factor", 2)
    if header.get("Dir.") not in _CHANNELS:
        raise Refusal(say("unreadable_file.direction"), header.get("Dir."), "Dir.")
    if "Origin Time" not in header:
        raise Refusal(say("unreadable_file.record_header"), None, "Origin Time")
    component, sensor = _CHANNELS[header["Dir."]]
    motion = Motion(
        "KiK-net" if header["Dir."].isdigit() else "K-NET",
        _samples(lines, KNET_HEADER_LINES, frequency_hz * duration_s) * full_gal / full_count,
        1 / frequency_hz,
        component,
        sensor,
        header.get("Station Code") or None,
        numbers("Station Long.")[0],
        numbers("Station Lat.")[0],
        header["Origin Time"].replace("/", "-"),
        numbers("Mag.")[0] if header.get("Mag.") else None,
    )
    [stated_gal] = numbers("Max. Acc. (gal)")
    if not abs(motion.peak_gal - stated_gal) <= STATED_PEAK_WITHIN_GAL:
        raise Refusal(say("peak_differs", peak_gal=motion.peak_gal), f"{stated_gal}", "Max. Acc. (gal)")
    return motion


def _peer(lines: list[str]) -> Motion:
    if not re.search(r"ACCELERATION.*UNITS OF G\b", lines[2].upper()):
        raise Refusal(say("unknown_unit.record"), lines[2][:100], "line 3")
    numbers = [float(text) for text in re.findall(_NUMBER, lines[3])]
    if len(numbers) < 2 or not 0 < numbers[1] <= 1:
        raise Refusal(say("unreadable_file.npts"), lines[3][:100], "line 4")
    vertical = re.search(r",\s*(UP|DWN|DOWN|V|VER|VRT|UD|U-D|Z)\b[^,]*$", lines[1].upper())
    return Motion(
        "PEER AT2", _samples(lines, 4, numbers[0]) * GRAVITY_GAL, numbers[1], "UD" if vertical else "horizontal"
    )


def _samples(lines: list[str], header_lines: int, stated: float) -> Floats:
    # Fixed-width columns let a minus sign touch the number before it.
    words = re.sub(r"(?<=\d)-", " -", " ".join(lines[header_lines:])).split()
    try:
        values = np.array(words, float)
    except ValueError:
        raise Refusal(say("unreadable_file.samples")) from None
    if not len(values) or abs(len(values) - stated) > 0.5 or not (np.abs(values) < 1e12).all():
        raise Refusal(say("unreadable_file.sample_count", count=len(values), stated=stated))
    return values - values.mean()
