"""The nearest spots of many targets, and the targets that have the same ones."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import KDTree

from transforms.base.frames import Floats, Integers

TARGETS_IN_A_BLOCK = 128
MOST_CANDIDATES = 512  # a power of two. Among more, the tree finds a target's neighbours sooner
CLEAR_GAP = 16 * MOST_CANDIDATES  # between two keys: well above what single precision and the numbers blur
GROUP_SIZES = (1, 2, 4, 8, 16, 32)

Numbers = NDArray[np.int32]


def in_blocks(targets_m: Floats) -> Integers:
    """An order in which each `TARGETS_IN_A_BLOCK` targets lie close together: by columns, then from south to north."""
    if len(targets_m) <= TARGETS_IN_A_BLOCK:
        return np.arange(len(targets_m))
    width_m, height_m = (np.ptp(along) + 1 for along in targets_m.T)
    per_column = TARGETS_IN_A_BLOCK * np.ceil(np.sqrt(len(targets_m) / TARGETS_IN_A_BLOCK * height_m / width_m))
    columns = np.split(
        np.argsort(targets_m[:, 0], kind="stable"), range(int(per_column), len(targets_m), int(per_column))
    )
    return np.concatenate([column[np.argsort(targets_m[column, 1], kind="stable")] for column in columns])


def nearest_spots(tree: KDTree, targets_m: Floats, count: int) -> Numbers:
    """A row of rising numbers for each target: those that the tree would find. It is quickest `in_blocks`."""
    starts = np.arange(0, len(targets_m), TARGETS_IN_A_BLOCK)
    low_m, high_m = np.minimum.reduceat(targets_m, starts), np.maximum.reduceat(targets_m, starts)
    centres_m = (low_m + high_m) / 2
    # No target of a block has a neighbour that lies farther from its centre.
    radius_m = tree.query(centres_m, [count])[0][:, 0] + np.hypot(*(high_m - low_m).T) + 1e-3
    sizes = tree.query_ball_point(centres_m, radius_m, return_length=True)
    blocks = np.flatnonzero((sizes > count) & (sizes <= MOST_CANDIDATES))
    near, is_clear = np.empty((len(targets_m), count), np.int32), np.zeros(len(targets_m), bool)
    of_block = np.arange(len(targets_m)) // TARGETS_IN_A_BLOCK
    targets = (targets_m - centres_m.take(of_block, axis=0)) / radius_m[of_block, None]
    for block, found in zip(blocks, tree.query_ball_point(centres_m[blocks], radius_m[blocks]), strict=True):
        own, candidates = slice(starts[block], starts[block] + TARGETS_IN_A_BLOCK), np.array(found, np.int32)
        keys = _sorted_keys(targets[own], (tree.data.take(candidates, axis=0) - centres_m[block]) / radius_m[block])
        near[own] = candidates.take(keys[:, :count] & (MOST_CANDIDATES - 1))
        is_clear[own] = keys[:, count] - keys[:, count - 1] > CLEAR_GAP
    near[~is_clear] = tree.query(targets_m[~is_clear], range(1, count + 1))[1]
    near.sort()
    return near


def _sorted_keys(targets: Floats, spots: Floats) -> Numbers:
    """For each target, keys that rise with distance and end in the spot's number. All lie in the unit circle.

    To sort such keys is several times quicker than to sort the numbers by their distances.
    """
    # The square of the distance, less the target's own square, which is the same for every spot.
    keys = targets.astype(np.float32) @ (spots.T * -(2.0**30)).astype(np.float32)
    keys += (np.einsum("sk,sk->s", spots, spots) * 2.0**29).astype(np.float32)
    whole = keys.astype(np.int32)
    whole &= -MOST_CANDIDATES
    whole |= np.arange(len(spots), dtype=np.int32)
    whole.sort()
    return whole


def groups_alike(near: Numbers) -> Iterator[Integers]:
    """Targets with the same neighbours, a group to a column, in one array for each size. Repeats fill a column up."""
    # Equal rows hash alike, and so come together. Two others that do cost only a factorisation more.
    factors = np.random.default_rng(0).integers(2**31, size=near.shape[1], dtype=np.int32)
    order = np.argsort(np.einsum("tk,k->t", near, factors), kind="stable")
    rows = near.take(order, axis=0)
    firsts = np.flatnonzero(np.append(True, (rows[1:] != rows[:-1]).any(axis=1)))
    rank = np.arange(len(order)) - firsts.repeat(np.diff(firsts, append=len(order)))
    firsts = np.flatnonzero(rank % GROUP_SIZES[-1] == 0)
    counts = np.diff(firsts, append=len(order))
    for fewer, size in pairwise((0, *GROUP_SIZES)):
        if (own := (counts > fewer) & (counts <= size)).any():
            yield order[firsts[own] + np.minimum(np.arange(size)[:, None], counts[own] - 1)]
