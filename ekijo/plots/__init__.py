"""Figures saved as files."""
