"""CSV, Excel, HTML and Parquet, each opened as grids of text."""
