"""Grid walls: the finite-element model, the criteria, and the search for a depth."""
