"""The two validation gates, on Great Expectations. Internal."""
