"""One plan on many geometries at once, with the designs in the vector lanes."""
