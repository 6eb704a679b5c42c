"""The text layouts of published benchmarks."""
