"""The shape of a stack of pump curves at rated speed, for any flow, in the units of their points."""

import numpy as np

from hydronet.arrays import Array
from hydronet.components import curves


class PumpCurve:
    """Three falling points from zero flow are H0 - B Q^C; other curves are interpolated without overshoot.

    Beyond its last point a curve goes on falling. Against backward flow the head rises with its square, as through
    a throttle, so that the law stays monotone.
    """

    def __init__(self, points: Array, smooth: bool) -> None:
        flows, rises = points[..., 0], points[..., 1]
        if flows.shape[1] == 1:
            flows, rises = flows * [0.0, 1.0, 2.0], rises * [4 / 3, 1.0, 0.0]
        self.flows, self.rises = flows, rises
        self.slopes = curves.shape_keeping_slopes(flows, rises) if smooth else None
        chords = np.diff(rises) / np.diff(flows)
        self.first_slope = chords[:, 0]
        overall = (rises[:, -1] - rises.max(axis=1)) / flows[:, -1]
        self.last_slope = np.where(chords[:, -1] < 0, chords[:, -1], overall)
        self.is_power_law = (flows[:, 0] == 0) & (chords < 0).all(axis=1) & (smooth and flows.shape[1] == 3)
        self.exponent = np.ones(len(flows))
        if self.is_power_law.any():
            q, h = flows[self.is_power_law], rises[self.is_power_law]
            fitted = np.log((h[:, 0] - h[:, 2]) / (h[:, 0] - h[:, 1])) / np.log(q[:, 2] / q[:, 1])
            self.exponent[self.is_power_law] = fitted
            # Such a curve is a step in all but name, and would overflow.
            self.is_power_law &= self.exponent <= 20
            self.exponent[~self.is_power_law] = 1.0
        # To the right of any hump, so that Newton starts on the stable side.
        peak = flows[np.arange(len(flows)), rises.argmax(axis=1)]
        self.typical_flow = peak + 0.7 * (flows[:, -1] - peak)

    def at(self, flow: Array) -> Array:
        forward = np.maximum(flow, 0.0)
        if self.is_power_law.all():
            rise = self._power_law(forward)
        else:
            rise = self._interpolated(forward)
            if self.is_power_law.any():
                rise = np.where(self.is_power_law, self._power_law(forward), rise)
        backward = (forward - flow) / self.flows[:, -1]
        return rise + self.rises.max(axis=1) * backward * (backward + 1e-3)

    def _power_law(self, flow: Array) -> Array:
        share = flow / self.flows[:, -1]
        near = np.minimum(share, 3.0)
        fall = curves.odd_power(near, self.exponent, 1e-6) * (1 + self.exponent * (share - near) / 3)
        return self.rises[:, 0] - (self.rises[:, 0] - self.rises[:, -1]) * fall

    def _interpolated(self, flow: Array) -> Array:
        inside = np.clip(flow, self.flows[:, 0], self.flows[:, -1])
        if self.slopes is None:
            rise = curves.linear(self.flows, self.rises, inside)
        else:
            rise = curves.cubic(self.flows, self.rises, self.slopes, inside)
        return rise + (flow - inside) * np.where(flow < inside, self.first_slope, self.last_slope)
