"""Layouts and pictures."""
