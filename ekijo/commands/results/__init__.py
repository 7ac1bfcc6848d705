"""The commands that give out a release's results."""
