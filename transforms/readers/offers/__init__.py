"""The recipes that findings offer for a file that cannot be read as it is."""
