"""The search for mechanisms with one input: many cheap starts, least squares, and growth from the best.

Lengths are in units of the target's size, from its centre, and angles are in radians.
"""
