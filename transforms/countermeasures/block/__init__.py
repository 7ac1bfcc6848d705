"""A block of lots in plan: each lot's depth from its two sections, the walls between the lots, and remedies."""
