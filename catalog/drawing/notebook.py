"""What Jupyter shows for a chain and for a mechanism."""

from catalog.chains.chain import Chain
from catalog.drawing.chains import draw_chain
from catalog.drawing.mechanisms import draw_mechanism
from catalog.mechanisms.mechanism import Mechanism


def chain_svg(chain: Chain) -> str:
    return draw_chain(chain).svg()


def mechanism_svg(mechanism: Mechanism) -> str:
    return draw_mechanism(mechanism).svg()
