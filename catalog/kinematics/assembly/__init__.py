"""How `assemblies` solves one Assur group with no starting guess."""
