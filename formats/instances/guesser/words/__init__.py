"""What a header or a title says, and what the user says of it."""
