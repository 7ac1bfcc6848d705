"""Whether a study needs a person: the reasons, what they are judged from, and the alerts that tell of them."""
