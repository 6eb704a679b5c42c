"""A planner's options and questions, kept apart from the search."""
