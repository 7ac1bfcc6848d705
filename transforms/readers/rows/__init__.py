"""From the cells of each field to checked rows, each with its place."""
