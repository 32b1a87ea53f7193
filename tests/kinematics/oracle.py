"""A slow, obvious solver that shares nothing with the product: pseudo-arclength continuation of all the
joint equations at once, in small fixed steps, with a Jacobian by complex-step differentiation."""

import numpy as np

STRIDE = 0.02


class Oracle:
    """The unknowns are each link's angle and shift, and last the progress along a line of inputs."""

    def __init__(self, mechanism, direction):
        self.mechanism = mechanism
        self.rows = {link: 3 * number for number, link in enumerate(mechanism.links)}
        sketch = np.array(list(mechanism.points.values()), dtype=float)
        self.centre, self.size = sketch.mean(axis=0), np.ptp(sketch, axis=0).max()
        units = [
            1 / self.size if each.joint in mechanism.sliders else np.pi / 180 for each in mechanism.inputs
        ]
        self.pace = np.abs(np.array(units) * direction).max()
        self.direction = np.array(units) * direction / self.pace
        # The two ends of each pin: the rows of their links, and the point's x and y.
        ends = [
            [
                (self.rows[link], *(np.array(mechanism.points[name]) - self.centre) / self.size)
                for link in (other, first)
            ]
            for name, (first, *others) in mechanism.pins.items()
            for other in others
        ]
        self.pins = np.reshape(ends, (-1, 2, 3)).T

    def place(self, x, link, point):
        angle, dx, dy = x[self.rows[link] : self.rows[link] + 3]
        px, py = (np.array(point) - self.centre) / self.size
        return np.array(
            [dx + px * np.cos(angle) - py * np.sin(angle), dy + px * np.sin(angle) + py * np.cos(angle)]
        )

    def slide(self, x, name, first, second):
        """How far the second link has gone along and across a slider, and turned."""
        slider = self.mechanism.sliders[name]
        dx, dy = self.place(x, second, slider.at) - self.place(x, first, slider.at)
        angle = x[self.rows[first]] + np.radians(slider.angle)
        turn = x[self.rows[second]] - x[self.rows[first]]
        return dx * np.cos(angle) + dy * np.sin(angle), dy * np.cos(angle) - dx * np.sin(angle), turn

    def equations(self, x):
        m = self.mechanism
        found = list(x[self.rows[m.frame] : self.rows[m.frame] + 3])
        rows, (px, py) = self.pins[0].astype(int), self.pins[1:][(..., *[None] * (x.ndim - 1))]
        cos, sin = np.cos(x[::3])[rows // 3], np.sin(x[::3])[rows // 3]
        for own, first in (x[rows + 1] + px * cos - py * sin, x[rows + 2] + px * sin + py * cos):
            found += list(own - first)
        for name, slider in m.sliders.items():
            found += self.slide(x, name, *slider.links)[1:]
        for given, rate in zip(m.inputs, self.direction, strict=True):
            first, second = given.links
            turn = x[self.rows[second]] - x[self.rows[first]]
            value = self.slide(x, given.joint, first, second)[0] if given.joint in m.sliders else turn
            found.append(value - rate * x[-1])
        return np.array(found)

    def linearised(self, x):
        values = self.equations(x[:, None] + 1e-30j * np.eye(len(x)))
        return values[:, 0].real, values.imag * 1e30

    def corrected(self, x, normal):
        """The solution on the plane through x with this normal, and the tangent there."""
        for _ in range(12):
            gaps, jacobian = self.linearised(x)
            system = np.vstack([jacobian, normal])
            if np.abs(gaps).max() < 1e-13 * (1 + np.abs(x).max()):
                tangent = np.linalg.solve(system, np.eye(len(x))[-1])
                return x, tangent / np.linalg.norm(tangent), np.linalg.slogdet(system)[0]
            x = x - np.linalg.solve(system, np.append(gaps, 0))
        return x, -normal, 0

    def follow(self, stops):
        """The points at each stop that is reached, and the progress at the first fold or None."""
        stops = self.pace * np.array(stops)
        progress = np.eye(3 * len(self.rows) + 1)[-1]
        (x, tangent, side), stride, poses = self.corrected(0 * progress, progress), STRIDE, []
        while len(poses) < len(stops):
            left = (stops[len(poses)] - x[-1]) / tangent[-1]
            arriving = left <= stride
            after, turned, new_side = self.corrected(
                x + min(left, stride) * tangent, progress if arriving else tangent
            )
            on_course = turned @ tangent > 0.999 and turned[-1] > 0 and new_side == side
            if on_course and (arriving or after[-1] < stops[len(poses)]):
                x, tangent, stride = after, turned, min(2 * stride, STRIDE * (1 + np.abs(x[:-1]).max()))
                poses += [self.points(x)] * int(arriving)
            else:
                stride /= 2
            if stride < 1e-7 or np.abs(x).max() > 1e5:
                return poses, x[-1] / self.pace
        return poses, None

    def points(self, x):
        links = self.mechanism.links
        return {
            name: self.centre + self.size * self.place(x, next(k for k in links if name in links[k]), point)
            for name, point in self.mechanism.points.items()
        }
