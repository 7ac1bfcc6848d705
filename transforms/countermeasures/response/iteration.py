"""The search for strains that soften the ground just so much that they come about."""

from collections.abc import Callable

import numpy as np

from transforms.base.frames import Floats

_REMEMBERED = 4
_NEAR = 0.1
_LONGEST_LEAP = 0.3


def settle(update: Callable[[Floats], Floats], start: Floats, tolerance: float, most_steps: int) -> Floats:
    """Logarithms of strain that `update` moves by less than `tolerance`, or else the last that were tried.

    Plain repetition creeps where soil nears its strength, so the last steps are extrapolated (Anderson's method). That
    is done only near the end and only onwards, so as to reach the solution that plain repetition would.
    """
    at = start
    updates: list[Floats] = []
    moves: list[Floats] = []
    for _ in range(most_steps):
        updated = update(at)
        move = updated - at
        if not (size := np.abs(move).max()) >= tolerance:
            break
        if size > _NEAR or (moves and move @ move > moves[-1] @ moves[-1]):
            updates, moves = [], []
        updates, moves = [*updates[-_REMEMBERED:], updated], [*moves[-_REMEMBERED:], move]
        at = updated
        if len(moves) > 1:
            weights = np.linalg.lstsq(np.diff(moves, axis=0).T, move, rcond=1e-4)[0]
            leap = -weights @ np.diff(updates, axis=0)
            if (move + leap) @ move > 0:
                at = updated + leap * _LONGEST_LEAP / max(np.abs(leap).max(), _LONGEST_LEAP)
    return at
