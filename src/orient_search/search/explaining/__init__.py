"""`--explain`: the cost of each hybrid and of the constraints, and the rank of the input."""
