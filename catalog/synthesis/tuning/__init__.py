"""A design of the user's own: how well it meets a target, and the least change that makes it better."""
