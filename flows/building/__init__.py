"""Building one release: reading its files, running its stages, auditing it."""
