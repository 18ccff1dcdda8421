"""Finite frames, real and complex, in exact arithmetic."""

from exactframes.frames.constructions import harmonic_frame, orthogonal_pair
from exactframes.frames.frame import Frame, welch_bound

__all__ = ["Frame", "harmonic_frame", "orthogonal_pair", "welch_bound"]
