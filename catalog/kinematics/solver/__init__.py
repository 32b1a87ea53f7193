"""The compiled solver, which executes any plan: it traces a branch, then samples poses along it."""
