"""What is being decided: variables, objectives, constraints and the model that links them."""
