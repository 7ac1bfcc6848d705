"""What a path in the inbox says of its file."""

import re

_PICTURES = ".jpg .jpeg .png .gif .bmp .tif .tiff .heic .webp .svg .mov .mp4"
_DOCUMENTS = ".pdf .doc .docx .ppt .pptx .xdw .md .htm .html"
_DRAWINGS = ".dwg .dxf .p21 .p2z .sfc .sfz .saf .jww"
_SIDE_FILES = ".dtd .xsl .xslt .xsd .qmd .qml .qix .qpj .qgs .qgz .sbn .sbx .lyr .gpkg-shm .lock .lnk .tmp .bak"
_NOISE_SUFFIXES = tuple(f"{_PICTURES} {_DOCUMENTS} {_DRAWINGS} {_SIDE_FILES} .shp.xml .aux.xml".split())
_NOISE_NAMES = frozenset({"thumbs.db", "desktop.ini", "readme", "readme.txt", "license", "license.txt"})
# By their standard names: a delivery's data sheets and report originals, and the metadata of national map data.
_DELIVERY_EXTRAS = re.compile(
    r"/test/(brg|sit)\d{4}/(test[a-z]+/|ts\d{6}\.)|/report/org/rep\d+_\d+\.|/ks-meta-[^/]*\.xml$"
)
_SHAPEFILE_PARTS = (".dbf", ".shx", ".prj", ".cpg")


def is_passed_over(path: str) -> bool:
    """Whether the file is known to hold no records, and so is not even captured."""
    rooted = f"/{path.lower()}"
    return (
        any(mark in rooted for mark in ("/.", "/~$", "/__macosx/"))
        or rooted.endswith(_NOISE_SUFFIXES)
        or rooted.rpartition("/")[2] in _NOISE_NAMES
        or _DELIVERY_EXTRAS.search(rooted) is not None
    )


def companion_of(path: str) -> str | None:
    """The suffix of the main file that this one is a part of."""
    return ".shp" if path.lower().endswith(_SHAPEFILE_PARTS) else None
