"""Files for CAD programs, laser cutters, printers and simulators."""
