"""What goes with road damage: correlations and damage rates."""
