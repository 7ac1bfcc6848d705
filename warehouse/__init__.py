"""Table declarations, the store, releases and SQL access. Internal."""
