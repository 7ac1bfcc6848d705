"""What every other folder stands on: columns, frames, findings, errors and batches of work."""
