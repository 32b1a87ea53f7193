"""Every way to put a mechanism together, found group by group with no starting guess."""
