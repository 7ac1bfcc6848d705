"""Finding the table in a grid: its header, its rows, and the field that each column holds."""
