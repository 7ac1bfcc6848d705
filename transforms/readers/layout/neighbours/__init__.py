"""Where a table ends: other tables and legends above, below and beside it."""
