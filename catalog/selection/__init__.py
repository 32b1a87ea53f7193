"""Frame and end-effector pairs, and task rules."""
