"""The sources that tell of the ground and its shaking."""
