"""Which captured files are in force on a day, and what became of their records."""
