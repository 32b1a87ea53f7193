"""A plain sketch of a chain: what it is made of, what makes it poor, and the search."""
