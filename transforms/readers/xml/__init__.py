"""The exchange XML of boring logs and soil tests."""
