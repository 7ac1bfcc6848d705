"""Synthetic soil-test XML and zip files."""

import io
import zipfile

from tests.reading import layer, log, spt

LOG_ROWS = (layer(10), spt(3, 5))


def tags(**texts):
    return "".join(f"<{tag}>{text}</{tag}>" for tag, text in texts.items())


def place(name="B-1", folder="BRG0001", seconds=0):
    position = tags(経度_度=139, 経度_分=54, 経度_秒=seconds, 緯度_度=35, 緯度_分=39, 緯度_秒=0)
    return tags(位置情報=tags(地点名=name, フォルダ名=folder) + position)


def sample(top=3, where="", **results):
    return tags(試験情報=where + tags(上端深度=top, 下端深度=top + 0.5, **results))


def soil_tests(*samples, header=None, version="3.00"):
    header = tags(標題情報=tags(調査名="調査") + (place() if header is None else header))
    return f'<SOILTESTLIST DTD_version="{version}">{header}{"".join(samples)}</SOILTESTLIST>'


def delivery(folder="", silt=12, **log_options):
    return {
        f"{folder}DATA/BED0001.XML": log(*LOG_ROWS, **log_options),
        f"{folder}TEST/STB0001.XML": soil_tests(sample(シルト分=silt, 粘土分=3)),
    }


class WindowsMember(zipfile.ZipInfo):
    def _encodeFilenameFlags(self):
        return self.filename.encode("cp932"), self.flag_bits


def zipped(members, named=str, method=zipfile.ZIP_DEFLATED):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, content in members.items():
            archive.writestr(zipfile.ZipInfo(name) if named is str else named(name), content, method)
    return buffer.getvalue()


def with_first_entry(data, offset, value):
    """The zip file with bytes changed in the first entry of its directory."""
    start = data.index(b"PK\x01\x02") + offset
    return data[:start] + value + data[start + len(value) :]
