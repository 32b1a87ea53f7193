"""Finding dimensions: for a target, or just for a sketch that moves."""
