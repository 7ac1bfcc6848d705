"""What a path in the inbox says of its file."""

from pathlib import PurePosixPath

_PICTURES = ".jpg .jpeg .png .gif .bmp .tif .tiff .heic .webp .svg .mov .mp4"
_DOCUMENTS = ".pdf .doc .docx .ppt .pptx .xdw .md .htm .html"
_DRAWINGS = ".dwg .dxf .p21 .p2z .sfc .sfz .saf .jww"
_SIDE_FILES = ".dtd .xsl .xslt .xsd .qmd .qml .qix .qpj .qgs .qgz .sbn .sbx .lyr .gpkg-shm .lock .lnk .tmp .bak"
_NOISE_SUFFIXES = frozenset(f"{_PICTURES} {_DOCUMENTS} {_DRAWINGS} {_SIDE_FILES}".split())
_NOISE_NAMES = frozenset({"thumbs.db", "desktop.ini", "readme", "readme.txt", "license", "license.txt"})
_SHAPEFILE_PARTS = frozenset({".dbf", ".shx", ".prj", ".cpg"})


def is_passed_over(path: str) -> bool:
    """Whether the file is known to hold no records, and so is not even captured."""
    file = PurePosixPath(path.lower())
    return (
        any(part.startswith((".", "~$")) or part == "__macosx" for part in file.parts)
        or file.suffix in _NOISE_SUFFIXES
        or file.name in _NOISE_NAMES
        or file.name.endswith((".shp.xml", ".aux.xml"))
    )


def companion_of(path: str) -> str | None:
    """The suffix of the main file that this one is a part of."""
    return ".shp" if PurePosixPath(path).suffix.lower() in _SHAPEFILE_PARTS else None
