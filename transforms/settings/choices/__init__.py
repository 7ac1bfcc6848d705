"""What a scenario may name: the methods, the design motions, and strong-motion records."""
