"""The calculation sheet that an engineer hands in: one description of its content, written as PDF or as Excel."""
