from catalog.kinematics.solver import intersections
from catalog.mechanisms.linear import in_lanes

circles = in_lanes(intersections.circles)
