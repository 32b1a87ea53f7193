"""Mechanisms with dimensions: mobility, procedure, poses, assemblies, generated code."""
