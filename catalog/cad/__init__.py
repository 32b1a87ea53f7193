"""Flat parts for a mechanism, the order to stack them in, and models for other programs."""
