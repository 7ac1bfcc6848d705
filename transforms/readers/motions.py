"""Strong-motion records: K-NET and KiK-net ASCII, and PEER AT2."""

import re
from dataclasses import dataclass

import numpy as np

from transforms.base.frames import Floats
from transforms.base.refusals import Note, Refusal
from transforms.messages.message import Message, say
from transforms.readers.files.decoding import decode
from transforms.readers.files.limits import MAX_XML_BYTES, MIB
from transforms.readers.files.opened import Block, Opened
from transforms.readers.motion_components import component_in_header, component_in_name
from transforms.sources.source import Form

GRAVITY_GAL = 980.0
KNET_HEADER_LINES = 17
STATED_PEAK_WITHIN_GAL = 0.002  # the header has three decimals
# KiK-net numbers its channels: 1 to 3 are down the hole, 4 to 6 at the surface.
_CHANNELS = {
    **{name: (name.replace("-", ""), "surface") for name in ("N-S", "E-W", "U-D")},
    **{str(n + 1): (("NS", "EW", "UD")[n % 3], "surface" if n >= 3 else "borehole") for n in range(6)},
}
_KNET_CSV = "#K-NET CSV"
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
    doubt: Message | None = None
    """Why a record that is taken as horizontal may not be."""

    @property
    def peak_gal(self) -> float:
        return float(np.abs(self.acceleration_gal).max())


def read_motion(data: bytes, path: str = "") -> Motion:
    """The content tells the format, since suffixes name the component. Raises a Refusal."""
    if len(data) > MAX_XML_BYTES:
        raise Refusal(say("too_large.record", mib=MAX_XML_BYTES // MIB))
    lines = decode(data)[0].strip().removesuffix("\x1a").splitlines()
    if lines and lines[0].startswith("Origin Time"):
        motion = _knet(lines)
    elif len(lines) > 3 and "NPTS" in lines[3].upper():
        motion = _peer(lines, path)
    elif lines and _KNET_CSV in lines[0]:
        raise Refusal(say("unsupported_format.knet_csv"))
    else:
        raise Refusal(say("unsupported_format.record"))
    if motion.peak_gal < 0.001:
        raise Refusal(say("unreadable_file.no_motion"))
    return motion


def looks_like_motion(data: bytes) -> bool:
    start = data[:2000].replace(b"\0", b"")  # UTF-16 too
    return b"Origin Time" in start[:100] or _KNET_CSV.encode() in start[:100] or b"NPTS" in start.upper()


def add_motion_block(opened: Opened, form: Form) -> None:
    opened.records_read = 1
    motion = read_motion(opened.file.data, opened.file.path)
    if motion.doubt:
        opened.notes.append(Note("line 2", motion.doubt))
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


def _peer(lines: list[str], path: str) -> Motion:
    if not re.search(r"ACCELERATION.*UNITS OF G\b", lines[2].upper()):
        raise Refusal(say("unknown_unit.record"), lines[2][:100], "line 3")
    numbers = [float(text) for text in re.findall(_NUMBER, lines[3])]
    if len(numbers) < 2 or not 0 < numbers[1] <= 1:
        raise Refusal(say("unreadable_file.npts"), lines[3][:100], "line 4")
    stated, named = component_in_header(lines[1]), component_in_name(path)
    doubt = None
    if stated == "horizontal" and named == "UD":
        doubt = say("component_assumed.name_differs")
    elif not (stated or named):
        doubt = say("component_assumed")
    acceleration_gal = _samples(lines, 4, numbers[0]) * GRAVITY_GAL
    return Motion("PEER AT2", acceleration_gal, numbers[1], stated or named or "horizontal", doubt=doubt)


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
