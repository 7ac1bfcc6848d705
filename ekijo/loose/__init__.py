"""Work on loose files, with no study: checking how they would be read, and judging logs."""
