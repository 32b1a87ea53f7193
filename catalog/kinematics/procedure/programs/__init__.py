"""Stand-alone Python and MATLAB programs that solve one mechanism."""
