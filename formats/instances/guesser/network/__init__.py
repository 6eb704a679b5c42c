"""Third step: join the tables into one network."""
