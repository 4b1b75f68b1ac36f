"""Statistical assertions. Each wrongly fails about once in 10,000 seeds."""

import numpy as np
from scipy import stats

ALPHA = 1e-4
SIGMAS = 4


def fit_p_value(draws, support, pmf):
    """Chi-square over up to 200 bins of about equal probability."""
    assert draws.min() >= support[0]
    assert draws.max() <= support[-1]
    bins = min(200, draws.size // 50)
    group = np.minimum((np.cumsum(pmf) - pmf) * bins, bins - 1).astype(int)
    expected = np.bincount(group, pmf, bins) * draws.size
    seen = np.bincount(group[np.searchsorted(support, draws)], minlength=bins)
    used = expected > 0
    assert seen[~used].sum() == 0
    statistic = ((seen - expected)[used] ** 2 / expected[used]).sum()
    return stats.chi2.sf(statistic, max(used.sum() - 1, 1))


def assert_mean(draws, expected):
    draws = np.asarray(draws, dtype=float)
    error = draws.std(ddof=1) / np.sqrt(draws.size)
    assert abs(draws.mean() - expected) <= SIGMAS * error, (draws.mean(), expected, error)


def same_law(ours, theirs):
    """Column by column, in distribution and in mean."""
    ours, theirs = (np.round(np.reshape(each, (len(each), -1)), 9) for each in (ours, theirs))
    least = ALPHA / ours.shape[1] / 2
    for a, b in zip(ours.T, theirs.T, strict=True):
        error = np.sqrt(a.var() / a.size + b.var() / b.size)
        if abs(a.mean() - b.mean()) > stats.norm.isf(least / 2) * error + 1e-9:
            return False
        if stats.ks_2samp(a, b, method="asymp").pvalue < least:
            return False
    return True
