"""The commands that work on loose files, with no study."""
