"""The XML files of an electronic delivery, told apart by their root and never by their name."""

import re
from collections.abc import Sequence

from transforms.base.refusals import Refusal
from transforms.messages.message import say
from transforms.readers.files.opened import Opened
from transforms.readers.xml.boring_log import add_log_blocks
from transforms.readers.xml.soil_tests import add_sample_blocks
from transforms.readers.xml.trees import parse_xml
from transforms.sources.ground.borings import XML_SITE
from transforms.sources.ground.soil_tests import XML_SAMPLES
from transforms.sources.source import Form

_INDEX_ROOTS = re.compile(
    "S2AConfig|"  # the styles that a municipal GIS writes beside a Shapefile
    "BORING|COREPICTURE|GRNDTEST|OTHRFLS|(g|const|report|drawing|photo|survey|meeting|plan)data|.*データシート情報",
    re.IGNORECASE,
)


def add_xml_blocks(opened: Opened, forms: Sequence[Form]) -> None:
    opened.format = "XML"
    root = parse_xml(opened)
    if root.tag == "ボーリング情報":
        if XML_SITE not in forms:
            raise Refusal(say("unsupported_format.log"))
        add_log_blocks(opened, root)
    elif root.tag == "SOILTESTLIST":
        if XML_SAMPLES not in forms:
            raise Refusal(say("unsupported_format.soil_tests"))
        add_sample_blocks(opened, root)
    elif root.tag.endswith("shakemap_grid"):
        raise Refusal(say("unsupported_format.shakemap"))
    elif _INDEX_ROOTS.fullmatch(root.tag):
        opened.status = "passed_over"
    else:
        raise Refusal(say("unsupported_format.xml"), root.tag[:100])
    opened.records_read = sum(len(block.places) for block in opened.blocks)
