"""The roads themselves: routes, their names, their segments and their kilometre posts."""
