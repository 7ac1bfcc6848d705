"""What a path in the inbox says of its file."""

import re

_PICTURES = ".jpg .jpeg .png .gif .bmp .tif .tiff .heic .webp .svg .mov .mp4"
_DOCUMENTS = ".pdf .doc .docx .ppt .pptx .xdw .md .htm .html"
_DRAWINGS = ".dwg .dxf .p21 .p2z .sfc .sfz .saf .jww"
_SIDE_FILES = ".dtd .xsl .xslt .xsd .qmd .qml .qix .qpj .qgs .qgz .sbn .sbx .lyr .gpkg-shm .lock .lnk .tmp .bak"
_NOISE_SUFFIXES = frozenset(f"{_PICTURES} {_DOCUMENTS} {_DRAWINGS} {_SIDE_FILES}".split())
_NOISE_NAMES = frozenset({"thumbs.db", "desktop.ini", "readme", "readme.txt", "license", "license.txt"})
# What is hidden or temporary, and by their standard names a delivery's data sheets and report originals, and the
# metadata of national map data.
_NOISE_PATHS = re.compile(
    r"/(?:\.|~\$|__macosx/|test/(?:brg|sit)\d{4}/(?:test[a-z]+/|ts\d{6}\.)|report/org/rep\d+_\d+\.|ks-meta-[^/]*\.xml$)"
)
_MAIN_OF_PART = {".dbf": ".shp", ".shx": ".shp", ".prj": ".shp", ".cpg": ".shp", ".gpkg-wal": ".gpkg"}
_UNSAFE_NAME = re.compile(
    r'[\x00-\x1f\x7f\ud800-\udfff\\:*?"<>|]|[. ]$|^$|^(con|prn|aux|nul|conin\$|conout\$|(com|lpt)[0-9¹²³]) *(\.|$)',
    re.I,
)


def is_safe_path(path: str) -> bool:
    """Whether it stays below its folder and is a plain file's, on Windows too."""
    return not any(_UNSAFE_NAME.search(name) or len(name.encode()) > 255 for name in path.split("/"))


def is_passed_over(path: str) -> bool:
    """Whether the file is known to hold no records, and so is not even captured."""
    rooted = f"/{path.lower()}"
    return (
        rooted[rooted.rfind(".") :] in _NOISE_SUFFIXES
        or rooted.endswith((".shp.xml", ".aux.xml"))
        or rooted.rpartition("/")[2] in _NOISE_NAMES
        or _NOISE_PATHS.search(rooted) is not None
    )


def companion_of(path: str) -> str | None:
    """The suffix of the main file that this one is a part of."""
    return _MAIN_OF_PART.get(suffix_of(path))


def layer_key(path: str) -> str | None:
    """What the parts of one Shapefile or GeoPackage have in common: its main file's path, in lower case."""
    suffix = suffix_of(path)
    main = _MAIN_OF_PART.get(suffix, suffix)
    return path.lower().removesuffix(suffix) + main if main in (".shp", ".gpkg") else None


def delivery_key(path: str) -> str:
    """The same for the parts of one layer, and for paths that Windows takes for one."""
    return layer_key(path) or path.lower()


def suffix_of(path: str) -> str:
    """In lower case, and many times quicker than pathlib's."""
    _, dot, ending = path.rpartition(".")
    return dot + ending.lower()
