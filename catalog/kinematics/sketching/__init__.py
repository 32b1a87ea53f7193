"""How `kinematics.sketch` finds dimensions: what a sketch is made of, what makes it poor, and the search."""
