"""A file before its format is known: its bytes, its encoding, zip files and the limits on size."""
