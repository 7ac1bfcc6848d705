"""What a reader refuses to open. Each limit lies well above real use, and keeps one file from exhausting a night."""

MIB = 1024**2

MAX_XML_BYTES = 64 * MIB
MAX_XML_DEPTH = 256
MAX_XML_MARKS = 1_000_000
"""Tags and attributes, counted as the characters <, = and &. They decide the memory that a tree takes."""
MAX_KML_MARKS = 5_000_000
MAX_HTML_TAGS = 10_000_000
MAX_TABLE_BYTES = 256 * MIB
"""Of a table or a map layer, also once it is unpacked."""
MAX_ROWS = 2_000_000
MAX_CELLS = 30_000_000
MAX_ZIP_MEMBERS = 100_000
MAX_UNPACKED_BYTES = 1024 * MIB
"""Of the members of one archive that are read."""
