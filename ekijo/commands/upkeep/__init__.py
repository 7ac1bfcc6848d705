"""The commands that look after a study's store."""
