"""CSV, Excel and Parquet, each opened as grids of text."""
