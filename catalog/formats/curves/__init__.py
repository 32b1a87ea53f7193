"""The one curve in a drawing or a table."""
