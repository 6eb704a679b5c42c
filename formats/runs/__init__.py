"""The files that steer or record a run: scenarios, checkpoints and batches."""
