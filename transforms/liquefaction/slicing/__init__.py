"""Cutting a log into slices, and deciding which of them are judged."""
