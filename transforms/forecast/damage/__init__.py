"""From the ground to the chances of damage: by a model that is learnt from a survey, or by Hazus."""
