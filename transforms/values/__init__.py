"""From the text of one cell to its value: numbers, units, dates, angles and words."""
