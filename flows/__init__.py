"""What runs when. Internal."""
