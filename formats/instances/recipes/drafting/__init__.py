"""The parts of a draft: what was found in the data, the sections that say it, and the comments."""
