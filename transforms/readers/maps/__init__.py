"""Map layers, each opened as a grid of attributes with their shapes."""
