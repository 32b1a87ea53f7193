"""A mechanism as a MuJoCo model."""

import logging
from xml.etree import ElementTree as xml

from catalog.cad.parts import Parts
from catalog.formats.cad.mjcf_couplings import add_couplings
from catalog.formats.cad.mjcf_loading import add_friction, add_loads, add_springs
from catalog.formats.cad.mjcf_model import Model


def mjcf(parts: Parts) -> bytes:
    model = Model(parts)
    for add in (add_couplings, add_springs, add_friction, add_loads):
        add(model)
    if parts.mechanism.speeds:
        logging.getLogger("catalog").info(
            "The model leaves out the inputs' speeds. Its controls are positions."
        )
    root = model.root
    root.extend(
        section for section in (model.contact, model.equality, model.tendon, model.actuator) if len(section)
    )
    xml.indent(root)
    return (xml.tostring(root, encoding="unicode") + "\n").encode()
