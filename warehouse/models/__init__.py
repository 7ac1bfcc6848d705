"""A study's own tables: models/NAME.sql, one SELECT each."""
