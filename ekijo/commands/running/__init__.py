"""The commands that start a study and run it."""
