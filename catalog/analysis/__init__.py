"""Pure functions of a chain: mobility type, connectivity, inversions, actuator sets, Add-links."""
