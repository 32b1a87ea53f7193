"""Exact derivatives by virtual work.

To differentiate a quantity, load the mechanism with its gradient as a force, and find the force in every edge
with the input held. The quantity's derivative by an edge's vector is that force. So one pass back through the
plan gives the derivatives by the whole sketch.

The `forces` have the layout of a block: a force for each node, and a torque for each link. A slider's node
has the force along it. The `slopes` have the derivatives by the sketch's nodes, and by the INPUT.
After the nodes come ZERO and the geometry's inputs.
"""

from catalog._native import Floats, Ints, kernel, tail
from catalog._native.packs import WIDTH, ComplexPack, Pack, joined, load, splat, store
from catalog.mechanisms.linear import clear, crosses, load_complex, solve_lanes, store_complex
from catalog.synthesis.search.edges import edge_vector, guide_of, travel_row
from catalog.synthesis.search.goal import ZERO, Trial
from catalog.synthesis.search.groups import centroid, fill_jacobian, spread, unknown_row
from catalog.synthesis.search.lanes import (
    INPUT,
    PAIR,
    PULL,
    TWIST,
    Poses,
    add,
    add_complex,
    place_row,
    point,
    turn_row,
)
from catalog.synthesis.search.plan import (
    EFFECTOR,
    MOTOR,
    NODES,
    NONE,
    PINS_AT,
    STAGES,
    TRACED,
    StageRanges,
    edge_of,
    stage_of,
    term_of,
    tie_of,
    unknown_of,
)


@kernel
def twist(plan: Ints, link: int, torque: Pack, forces: Floats, slopes: Floats) -> None:
    tie = tie_of(plan, link)
    add(forces, turn_row(plan, tie.leader), torque)
    if tie.drive:
        add(slopes, INPUT, torque * tie.drive)


@kernel
def load_residuals(trial: Trial, block: Floats, forces: Floats) -> None:
    """Set the forces, and the slopes that follow them, to a block's PULL and TWIST."""
    plan, slopes = trial.poses.plan, tail(forces, trial.poses.height)
    clear(forces, trial.load_height)
    store_complex(forces, place_row(TRACED), load_complex(block, PULL))
    twist(plan, plan[EFFECTOR], load(block, TWIST), forces, slopes)
    store(slopes, place_row(plan[NODES]) + WIDTH * ZERO, load(block, TWIST))


@kernel
def _pull(
    poses: Poses, block: Floats, number: int, force: ComplexPack, forces: Floats, slopes: Floats
) -> None:
    """Take a force at the end of an edge back to its start."""
    plan, edge = poses.plan, edge_of(poses.plan, number)
    if poses.tensions:
        add_complex(forces, poses.tensions + PAIR * number, force)
    twist(plan, edge.link, crosses(edge_vector(block, edge), force), forces, slopes)
    add_complex(forces, place_row(edge.start), force)
    local = load_complex(block, turn_row(plan, edge.link)).conjugate() * force
    add_complex(slopes, place_row(edge.end), local)
    add_complex(slopes, place_row(edge.start), -local)
    if edge.slider != NONE:
        split, row = (
            local * point(poses.guides, edge.slider).conjugate() * edge.sign,
            travel_row(plan, edge.slider),
        )
        add(slopes if edge.slider == plan[MOTOR] else forces, row, split.real)
        add(slopes, place_row(edge.slider), split.imag * load(block, row))


@kernel
def _pull_back(poses: Poses, block: Floats, first: int, end: int, forces: Floats, slopes: Floats) -> None:
    for number in range(end - 1, first - 1, -1):
        edge = edge_of(poses.plan, number)
        force = load_complex(forces, place_row(edge.end))
        store_complex(forces, place_row(edge.end), joined(splat(0.0), splat(0.0)))
        _pull(poses, block, number, force, forces, slopes)


@kernel
def _balance_dyad(poses: Poses, block: Floats, stage: StageRanges, forces: Floats) -> None:
    """The force in the closing edge that leaves no torque on either bar."""
    one, other = edge_of(poses.plan, stage.inner), edge_of(poses.plan, stage.closing)
    near, far = edge_vector(block, one), edge_vector(block, other)
    on_near = load(forces, turn_row(poses.plan, one.link)) + crosses(
        near, load_complex(forces, place_row(one.end))
    )
    on_far = load(forces, turn_row(poses.plan, other.link))
    force = (far * on_near + near * on_far) * (1.0 / crosses(near, far))
    store(poses.matrix, 2 * WIDTH, force.real)
    store(poses.matrix, 5 * WIDTH, force.imag)


@kernel
def _balance_group(poses: Poses, block: Floats, stage: StageRanges, forces: Floats) -> None:
    plan, size = poses.plan, stage.unknowns_end - stage.unknowns
    fill_jacobian(poses, block, stage, size + 1, True)
    for column in range(size):
        row = unknown_row(plan, stage.unknowns + column)
        store(poses.matrix, (column * (size + 1) + size) * WIDTH, -load(forces, row))
    solve_lanes(poses.matrix, size, size + 1)


@kernel
def fill_slopes(poses: Poses, block: Floats, forces: Floats, slopes: Floats) -> None:
    """Add to the `slopes` what the `forces` give, which are used up."""
    for number in range(poses.plan[STAGES] - 1, -1, -1):
        stage = stage_of(poses.plan, number)
        # Both leave the loops' forces in the last column of the matrix.
        if stage.plain_dyad:
            _balance_dyad(poses, block, stage, forces)
        elif stage.closing < stage.end:
            _pull_back(poses, block, stage.inner, stage.closing, forces, slopes)
            _balance_group(poses, block, stage, forces)
        width = (stage.unknowns_end - stage.unknowns + 1) * WIDTH
        for loop in range(stage.end - stage.closing):
            edge, at = edge_of(poses.plan, stage.closing + loop), (2 * loop + 1) * width - WIDTH
            force = joined(load(poses.matrix, at), load(poses.matrix, at + width))
            add_complex(forces, place_row(edge.end), -force)
            _pull(poses, block, stage.closing + loop, force, forces, slopes)
        _pull_back(poses, block, stage.edges, stage.closing, forces, slopes)


@kernel
def load_sine(poses: Poses, block: Floats, number: int, factor: Pack, forces: Floats, slopes: Floats) -> None:
    """Load a stage with `factor` times the gradient of the logarithm of its transmission's sine.

    That is a determinant, whose logarithm changes by trace(J⁻¹ dJ), over the radii of its turns.
    """
    plan, stage = poses.plan, stage_of(poses.plan, number)
    size = stage.unknowns_end - stage.unknowns
    width = 2 * size * WIDTH
    fill_jacobian(poses, block, stage, 2 * size, False)
    for row in range(size):
        store(poses.matrix, row * width + (size + row) * WIDTH, factor)
    solve_lanes(poses.matrix, size, 2 * size)
    for each in range(stage.terms, stage.terms_end):
        term = term_of(plan, each)
        edge, at = edge_of(plan, term.edge), (size + 2 * term.loop) * WIDTH
        if term.turn != NONE:
            force = load_complex(poses.matrix, term.turn * width + at) * complex(0, -term.sign)
            add_complex(forces, place_row(edge.end), force)
            add_complex(forces, place_row(edge.start), -force)
        if term.slide != NONE:
            guide = guide_of(poses, block, edge)
            torque = crosses(guide, load_complex(poses.matrix, term.slide * width + at)) * (
                term.sign * edge.sign
            )
            twist(plan, edge.link, torque, forces, slopes)
            add(slopes, place_row(edge.slider), torque)
    for each in range(stage.unknowns, stage.unknowns_end):
        unknown = unknown_of(plan, each)
        if unknown.link != NONE:
            centre, share = centroid(plan, block, unknown), factor / spread(plan, block, unknown)
            for pin in range(unknown.pins, unknown.pins_end):
                row = place_row(plan[plan[PINS_AT] + pin])
                add_complex(forces, row, (centre - load_complex(block, row)) * share)
