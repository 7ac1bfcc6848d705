"""Bringing files from other servers before capture: run.py tries each fetch, and transfer.py is one try."""
