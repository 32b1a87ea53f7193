from dataclasses import replace

import pytest

from catalog import draw_mechanism, example


@pytest.mark.parametrize(
    ("name", "kind", "said"), [("曲柄", "png", 1), ("曲柄", "svg", 0), ("Шатун", "png", 0)]
)
def test_a_name_that_the_font_lacks_gets_one_notice(caplog, name, kind, said):
    four_bar = example("four-bar")
    points = {name if point == "P" else point: at for point, at in four_bar.points.items()}
    named = replace(four_bar, points=points, links={**four_bar.links, "coupler": ("A", "B", name)})
    draw_mechanism(named).save(f"named.{kind}")
    assert ["lacks 曲 柄," in message for message in caplog.messages] == [True] * said
