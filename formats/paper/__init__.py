"""The paper's bounds and experiments, as files and as tables to read."""
