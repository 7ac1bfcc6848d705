"""The ordered logistic fit, by statsmodels, with no coefficient below zero."""

import warnings
from dataclasses import dataclass

import numpy as np
from scipy.special import expit
from statsmodels.miscmodels.ordinal_model import OrderedModel
from statsmodels.stats.sandwich_covariance import S_crosssection
from statsmodels.tools.numdiff import approx_fprime
from statsmodels.tools.sm_exceptions import ConvergenceWarning

from transforms.base.frames import Booleans, Floats, Integers

# For a standard deviation of the term. Where a term parts the ranks cleanly, the likelihood has no summit.
GREATEST_COEFFICIENT = 10.0


class _Logit(OrderedModel):
    """With its derivatives written out, which the library would find numerically, some twenty times as slowly."""

    def cdf(self, x: Floats) -> Floats:
        return expit(x)

    def score_obs(self, params: Floats) -> Floats:
        limits, score = self.transform_threshold_params(params), self.exog @ params[: self.k_vars]
        below, up_to = expit(limits[self.endog] - score), expit(limits[self.endog + 1] - score)
        chance = np.maximum(up_to - below, 0) + 1e-20
        lower, upper = below * (1 - below) / chance, up_to * (1 - up_to) / chance
        # The first threshold's parameter moves them all, and each later one is the logarithm of a step.
        steps, rank = np.arange(self.k_levels - 1), self.endog[:, None]
        by_step = upper[:, None] * (steps <= rank) - lower[:, None] * (steps < rank)
        return np.hstack([(lower - upper)[:, None] * self.exog, by_step * _step_sizes(params[self.k_vars :])])

    def score(self, params: Floats) -> Floats:
        return self.score_obs(params).sum(axis=0)


@dataclass(frozen=True)
class Fit:
    """The chance of a rank of `ranks[k + 1]` or more is expit(terms · coefficients - thresholds[k])."""

    ranks: Integers
    coefficients: Floats
    thresholds: Floats
    covariance: Floats | None
    """Of the coefficients, then the thresholds."""

    def threshold_of(self, rank: int) -> float:
        """Infinite where every segment, or none, had that rank or more."""
        return float(np.concatenate([[-np.inf], self.thresholds, [np.inf]])[np.searchsorted(self.ranks, rank)])


def fit_ranks(terms: Floats, ranks: Integers, stretch: Integers | None = None) -> Fit:
    """`terms` is (segment, term). With `stretch`, the covariance too, which takes stretches as independent."""
    levels, counts = np.unique(ranks, return_counts=True)
    mean, sd, size = terms.mean(axis=0), terms.std(axis=0), terms.shape[1]
    free = varies(terms)
    share = counts.cumsum()[:-1] / len(ranks)
    plain = np.log(share / (1 - share))
    if len(levels) < 2 or not free.any():
        return Fit(levels, np.zeros(size), plain, None)
    standard = (terms[:, free] - mean[free]) / sd[free]
    # Centred terms hold no constant, even where two of them are one and the same.
    model = _Logit(ranks, standard, distr="logit", hasconst=False)
    count = int(free.sum())
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ConvergenceWarning)  # a poor fit shows on the stretches that are left out
        params = model.fit(
            np.concatenate([np.zeros(count), plain[:1], np.log(np.diff(plain))]),
            method="lbfgs",
            bounds=[(0, GREATEST_COEFFICIENT)] * count + [(None, None)] + [(-20, 5)] * (len(plain) - 1),
            approx_grad=False,
            loglike_and_score=lambda own: (model.loglike(own) / len(ranks), model.score(own) / len(ranks)),
            factr=10,
            pgtol=1e-9,
            disp=False,
            skip_hessian=True,
        ).params

    # How the coefficients and thresholds in the terms' own units follow from the library's parameters.
    to_own = np.zeros((size + len(plain), len(params)))
    to_own[np.flatnonzero(free), np.arange(count)] = 1 / sd[free]
    to_own[size:, :count] = mean[free] / sd[free]
    to_own[size:, count:] = np.tril(np.ones((len(plain), len(plain)))) * _step_sizes(params[count:])
    coefficients = to_own[:size] @ params
    thresholds = model.transform_threshold_params(params)[1:-1] + mean @ coefficients
    if stretch is None:
        return Fit(levels, coefficients, thresholds, None)
    return Fit(levels, coefficients, thresholds, to_own @ _covariance(model, params, stretch) @ to_own.T)


def varies(terms: Floats) -> Booleans:
    return terms.std(axis=0) > 1e-4


def _step_sizes(threshold_params: Floats) -> Floats:
    return np.append(1, np.exp(threshold_params[1:]))


def _covariance(model: _Logit, params: Floats, stretch: Integers) -> Floats:
    """The sandwich estimate. A term that is held at zero counts as free, since the survey might have moved it."""
    bread = np.linalg.pinv(approx_fprime(params, model.score, centered=True), rcond=1e-8)
    group = np.unique(stretch, return_inverse=True)[1]
    count = group.max() + 1
    return bread @ S_crosssection(model.score_obs(params), group) @ bread.T * count / max(count - 1, 1)
