"""[sources.NAME]: how a source's files are dated, withdrawn and read."""
