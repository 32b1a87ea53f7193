"""Sizing a mechanism with several inputs for a duty: poses or points to reach, often under loads."""
