"""The forces along a motion."""
