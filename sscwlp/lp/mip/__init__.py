"""The methods `highs` and `milp`: a general solver searches the whole model, in a child process."""
