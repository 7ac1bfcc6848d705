"""What a header means: the field of each column, its unit, and the values that take several columns."""
