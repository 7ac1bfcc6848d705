"""What the person who runs a study sees and does: status, the run's summary, rollback."""
