"""What the placed records add up to on each segment, and how much of the road they speak for."""
