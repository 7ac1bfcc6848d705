"""The spline in tension by which a value is spread between borings."""
