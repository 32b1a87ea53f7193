"""A plan's edges and ties, in one block of poses."""

from catalog._native import Floats, Ints, kernel
from catalog._native.packs import ComplexPack, joined, load
from catalog.mechanisms.linear import load_complex, store_complex
from catalog.synthesis.search.lanes import DRIVE, INPUT, Poses, place_row, point, turn_row
from catalog.synthesis.search.plan import MEMBERS_AT, MOTOR, NONE, Edge, StageRanges, edge_of, tie_of


@kernel
def travel_row(plan: Ints, slider: int) -> int:
    return INPUT if slider == plan[MOTOR] else place_row(slider)


@kernel
def edge_end(poses: Poses, block: Floats, edge: Edge) -> ComplexPack:
    """Where an edge ends, by its link's turn and its slider's travel."""
    turn = load_complex(block, turn_row(poses.plan, edge.link))
    end = load_complex(block, place_row(edge.start)) + turn * (
        point(poses.points, edge.end) - point(poses.points, edge.start)
    )
    if edge.slider == NONE:
        return end
    travel = load(block, travel_row(poses.plan, edge.slider)) * edge.sign
    return end + turn * point(poses.guides, edge.slider) * travel


@kernel
def guide_of(poses: Poses, block: Floats, edge: Edge) -> ComplexPack:
    """The direction of the slider that an edge crosses."""
    return load_complex(block, turn_row(poses.plan, edge.link)) * point(poses.guides, edge.slider)


@kernel
def edge_vector(block: Floats, edge: Edge) -> ComplexPack:
    return load_complex(block, place_row(edge.end)) - load_complex(block, place_row(edge.start))


@kernel
def lay_edges(poses: Poses, block: Floats, first: int, end: int) -> None:
    for number in range(first, end):
        edge = edge_of(poses.plan, number)
        store_complex(block, place_row(edge.end), edge_end(poses, block, edge))


@kernel
def follow_leaders(plan: Ints, block: Floats, stage: StageRanges) -> None:
    """Turn each of a stage's links that is tied to another."""
    for member in range(stage.members, stage.members_end):
        link = plan[plan[MEMBERS_AT] + member]
        tie = tie_of(plan, link)
        turn = load_complex(block, turn_row(plan, tie.leader))
        if tie.drive:
            drive = load_complex(block, DRIVE)
            turn = turn * joined(drive.real, drive.imag * tie.drive)
        store_complex(block, turn_row(plan, link), turn)
