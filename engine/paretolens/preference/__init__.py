"""What a person has said they prefer, and what follows from it."""
