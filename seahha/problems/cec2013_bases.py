"""CEC2013's base functions. Each takes s = x - shift, with points along the last axis."""

import numpy as np

from seahha.common import Array

_WEIERSTRASS_HEIGHTS = 0.5 ** np.arange(21)
_WEIERSTRASS_RATES = 2 * np.pi * 3.0 ** np.arange(21)
_WEIERSTRASS_FLOOR = np.cos(0.5 * _WEIERSTRASS_RATES) @ _WEIERSTRASS_HEIGHTS
_KATSUURA_POWERS = 2.0 ** np.arange(1, 33)


class Frame:
    """The rotations and per-coordinate constants of one base function, worked out once."""

    def __init__(self, shift: Array, rotations: Array | None) -> None:
        self.dim = dim = len(shift)
        self.rotations = None if rotations is None else [matrix.T.copy() for matrix in rotations]
        index = np.arange(dim)
        self.ramp = index / (dim - 1)
        self.stretch10 = 10.0 ** (self.ramp / 2)
        self.stretch100 = 100.0 ** (self.ramp / 2)
        self.elliptic_weights = 10.0 ** (6 * self.ramp)
        self.cigar_weights = np.where(index == 0, 1.0, 1e6)
        self.discus_weights = np.where(index == 0, 1e6, 1.0)
        self.exponents = 2.0 + 4 * index // (dim - 1)  # the program divides whole numbers
        self.counts = index + 1.0
        self.roots = np.sqrt(self.counts)
        self.following = (index + 1) % dim
        self.signs = np.where(shift < 0, -1.0, 1.0)

    def first(self, v: Array) -> Array:
        return v if self.rotations is None else v @ self.rotations[0]

    def second(self, v: Array) -> Array:
        return v if self.rotations is None else v @ self.rotations[1]

    def oscillate(self, v: Array) -> Array:
        """T_osz. The program changes only the first and last coordinates."""
        z = v.copy()
        ends = z[..., :: self.dim - 1]
        h = np.log(np.abs(ends) + (ends == 0))
        rising = ends > 0
        ends *= np.exp(0.049 * (np.sin(np.where(rising, 10, 5.5) * h) + np.sin(np.where(rising, 7.9, 3.1) * h)))
        return z

    def skew(self, v: Array, strength: float, otherwise: Array) -> Array:
        """T_asy. Where v <= 0 the program keeps what its buffer held before, which is `otherwise`."""
        size = np.abs(v)
        return np.where(v > 0, size ** (1 + strength * self.ramp * np.sqrt(size)), otherwise)

    def bend(self, s: Array) -> Array:
        return self.skew(self.first(s), 0.5, s)


def sphere(s: Array, frame: Frame) -> Array:
    return np.vecdot(s, s)


def elliptic(s: Array, frame: Frame) -> Array:
    return frame.oscillate(frame.first(s)) ** 2 @ frame.elliptic_weights


def cigar(s: Array, frame: Frame) -> Array:
    return frame.second(frame.bend(s)) ** 2 @ frame.cigar_weights


def discus(s: Array, frame: Frame) -> Array:
    return frame.oscillate(frame.first(s)) ** 2 @ frame.discus_weights


def powers(s: Array, frame: Frame) -> Array:
    return np.sqrt((np.abs(frame.first(s)) ** frame.exponents).sum(axis=-1))


def rosenbrock(s: Array, frame: Frame) -> Array:
    z = frame.first(0.02048 * s) + 1
    valley, miss = z[..., :-1] ** 2 - z[..., 1:], z[..., :-1] - 1
    return 100 * np.vecdot(valley, valley) + np.vecdot(miss, miss)


def schaffer7(s: Array, frame: Frame) -> Array:
    z = frame.second(frame.stretch10 * frame.bend(s))
    radius = np.hypot(z[..., :-1], z[..., 1:])
    return (np.vecdot(np.sqrt(radius), 1 + np.sin(50 * radius**0.2) ** 2) / (frame.dim - 1)) ** 2


def ackley(s: Array, frame: Frame) -> Array:
    z = frame.second(frame.stretch10 * frame.bend(s))
    funnel = np.exp(-0.2 * np.sqrt(np.vecdot(z, z) / frame.dim))
    return 20 + np.e - 20 * funnel - np.exp(np.cos(2 * np.pi * z).sum(axis=-1) / frame.dim)


def weierstrass(s: Array, frame: Frame) -> Array:
    z = frame.second(frame.stretch10 * frame.bend(0.005 * s))
    waves = np.cos((z[..., None] + 0.5) * _WEIERSTRASS_RATES) @ _WEIERSTRASS_HEIGHTS
    return waves.sum(axis=-1) - frame.dim * _WEIERSTRASS_FLOOR


def griewank(s: Array, frame: Frame) -> Array:
    z = frame.stretch100 * frame.first(6 * s)
    return 1 + np.vecdot(z, z) / 4000 - np.cos(z / frame.roots).prod(axis=-1)


def _rastrigin(y: Array, frame: Frame) -> Array:
    z = frame.first(frame.stretch10 * frame.second(frame.skew(frame.oscillate(y), 0.2, y)))
    return np.vecdot(z, z) + 10 * (frame.dim - np.cos(2 * np.pi * z).sum(axis=-1))


def rastrigin(s: Array, frame: Frame) -> Array:
    return _rastrigin(frame.first(0.0512 * s), frame)


def step_rastrigin(s: Array, frame: Frame) -> Array:
    y = frame.first(0.0512 * s)
    return _rastrigin(np.where(np.abs(y) > 0.5, np.floor(2 * y + 0.5) / 2, y), frame)


def schwefel(s: Array, frame: Frame) -> Array:
    z = frame.stretch10 * frame.first(10 * s) + 420.9687462275036
    size = np.abs(z)
    folded = np.where(size > 500, 500 - size % 500, size)
    excess = np.maximum(size - 500, 0)
    waves = np.vecdot(np.copysign(folded, z), np.sin(np.sqrt(folded)))
    return 418.9828872724338 * frame.dim - waves + np.vecdot(excess, excess) / (1e4 * frame.dim)


def katsuura(s: Array, frame: Frame) -> Array:
    z = frame.second(frame.stretch100 * frame.first(0.05 * s))
    scaled = z[..., None] * _KATSUURA_POWERS
    teeth = np.abs(scaled - np.floor(scaled + 0.5)) @ (1 / _KATSUURA_POWERS)
    return 10 / frame.dim**2 * (((1 + frame.counts * teeth) ** (10 / frame.dim**1.2)).prod(axis=-1) - 1)


def lunacek(s: Array, frame: Frame) -> Array:
    y = 0.2 * s * frame.signs
    z = frame.second(frame.stretch100 * frame.first(y))
    steepness = 1 - 1 / (2 * (frame.dim + 20) ** 0.5 - 8.2)
    decoy = y + (2.5 + (5.25 / steepness) ** 0.5)
    funnels = np.minimum(np.vecdot(y, y), frame.dim + steepness * np.vecdot(decoy, decoy))
    return funnels + 10 * (frame.dim - np.cos(2 * np.pi * z).sum(axis=-1))


def griewank_rosenbrock(s: Array, frame: Frame) -> Array:
    z = 0.05 * s + 1  # the program computes a rotation and then drops it
    q = 100 * (z**2 - z[..., frame.following]) ** 2 + (z - 1) ** 2
    return np.vecdot(q, q) / 4000 - np.cos(q).sum(axis=-1) + frame.dim


def schaffer6(s: Array, frame: Frame) -> Array:
    squares = frame.second(frame.bend(s)) ** 2
    q = squares + squares[..., frame.following]
    return (0.5 + (np.sin(np.sqrt(q)) ** 2 - 0.5) / (1 + 0.001 * q) ** 2).sum(axis=-1)
