"""The solving procedure, written out for people and as programs."""
