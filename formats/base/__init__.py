"""What every reader and writer builds on: files, text, notes, limits and rows."""
