"""SQL as text: quoting, what the parser of DuckDB makes of a query, and comparisons of ranks."""
