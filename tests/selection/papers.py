"""The chains of Yang et al. (2021), with the paper's link numbers."""

FIGURE_3A = "1-2 2-3 3-4 1-4 4-10 10-11 11-12 1-12 4-5 5-6 6-10 6-7 7-8 8-9 9-10"
FIGURE_10 = "2-3 3-4 4-5 5-9 9-11 11-12 1-2 9-10 1-10 5-6 6-7 7-8 8-9 2-5-12"
FIGURE_16 = "1-2 2-3 3-4 4-5 5-6 6-7 7-8 8-9 9-10 10-11 11-12 1-12 5-10 1-4 1-9"


def joints_of(text):
    return [tuple(map(int, joint.split("-"))) for joint in text.split()]
