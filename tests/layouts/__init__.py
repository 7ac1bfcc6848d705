"""Known records, written into random layouts of the kinds that Japanese registers have."""
