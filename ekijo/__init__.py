"""Ekijo: from boring logs and road surveys to a checked warehouse."""
