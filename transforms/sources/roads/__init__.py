"""The sources that tell of the roads and their damage."""
