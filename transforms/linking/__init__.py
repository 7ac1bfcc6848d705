"""Joining the rows of logs, from whatever files, into borings."""
