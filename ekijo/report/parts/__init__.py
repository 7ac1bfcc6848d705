"""The sections of the report. Each is NAME.py (figures), NAME.toml (wording), NAME.html and, if it draws, NAME.js."""

# In the order of the page.
PARTS = (
    *("answer", "map", "next_borings", "findings", "attention", "route"),
    *("relations", "diagrams", "hazard", "designs", "quality"),
)
