"""How a mechanism moves: its plan, the solver, assemblies, motion and the written procedure."""
