"""The ground under each segment as a distribution, under its own PGA. Nothing here looks at damage."""
