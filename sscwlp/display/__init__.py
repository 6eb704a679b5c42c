"""Numbers, tables and markup for people. Nothing here knows of the model, so every layer may use it."""
