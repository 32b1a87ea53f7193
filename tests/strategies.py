"""Random chains for property tests. Hypothesis runs from a fixed seed."""

from hypothesis import settings
from hypothesis import strategies as st

from tests import oracle

seeded = settings(derandomize=True, deadline=None, database=None, max_examples=120)


@st.composite
def any_joints(draw, most_links=10, mobile=False):
    """A connected chain: open, closed or mixed, with multiple joints, and rigid parts unless `mobile`."""
    random = draw(st.randoms(use_true_random=True))
    links = draw(st.integers(2, most_links))
    joints = []

    def join(link, other):
        shared = [joint for joint in joints if other in joint and link not in joint]
        if shared and random.random() < 0.2:
            grown = random.choice(shared)
            return [(*joint, link) if joint == grown else joint for joint in joints]
        return [*joints, (other, link)]

    for link in range(2, links + 1):
        joints = join(link, random.randint(max(1, link - 3), link - 1))
    for _ in range(draw(st.integers(0, 3 * links if mobile else links // 2))):
        trial = join(*random.sample(range(1, links + 1), 2))
        if len(set(map(frozenset, trial))) == len(trial) and not (
            mobile and oracle.has_rigid_subchain(trial)
        ):
            joints = trial
    return joints


def relabelled(joints, random):
    numbers = random.sample(range(1, oracle.link_count(joints) + 1), oracle.link_count(joints))
    return [tuple(numbers[link - 1] for link in joint) for joint in random.sample(joints, len(joints))]
