"""Each chain's path, and its draws by rank among all chains' (Vehtari and others 2021)."""

import numpy as np
from matplotlib.figure import Figure

from forebear.methods.mcmc.jobs import TracesFigure
from forebear.methods.shared.results import read_result
from forebear.plotting.marginals import axis_label
from forebear.plotting.overlays import shows
from forebear.plotting.style import COLOURS, DASHES, GREY, label_of, panels, shared_legend
from forebear.posterior.sample import CHAIN, LOG_LIKELIHOOD, R_HAT
from forebear.posterior.trust import verdict

_POINTS = 400
_BINS = 10
_WIDE_RATIO = 20  # of the highest draw to the lowest, above which an axis may be logarithmic


def draw(spec: TracesFigure) -> Figure:
    """Draws a row for each parameter and the log-likelihood: the traces, and the ranks."""
    result = read_result(spec.posterior)
    sample = result.sample
    priors = result.setup.priors
    names = [*result.setup.estimated, LOG_LIKELIHOOD]
    chains = int(sample.columns[CHAIN].max()) + 1
    figure, grid = panels(spec.style, 2 * len(names), columns=2, height=1.35)
    for name, trace, ranked in zip(names, grid[::2], grid[1::2], strict=True):
        draws = sample.columns[name].reshape(chains, -1)
        bins = sample.columns[name].argsort().argsort().reshape(chains, -1) * _BINS // draws.size
        shown = np.unique(np.linspace(0, draws.shape[1] - 1, _POINTS).astype(int))
        for chain in range(chains):
            colour, dashes = COLOURS[chain % len(COLOURS)], DASHES[chain % len(DASHES)]
            iterations = (shown + 1) * spec.thin
            trace.plot(iterations, draws[chain, shown], color=colour, linewidth=0.4, alpha=0.8)
            shares = 100 * np.bincount(bins[chain], minlength=_BINS) / draws.shape[1]
            label = f"chain {chain + 1}" if chains <= len(COLOURS) else None
            ranked.plot(np.arange(_BINS) + 1, shares, color=colour, linestyle=dashes, label=label)
        ranked.axhline(100 / _BINS, color=GREY, linewidth=0.7, label="chains that agree")
        r_hat = sample.diagnostics[R_HAT + name]
        title = f"R-hat {r_hat:.3f}, " if r_hat else ""
        title += f"{sample.effective_draws(name):,.0f} effective draws"
        ranked.set(title=title, ylabel="% of draws", ylim=(0, max(20, ranked.get_ylim()[1])))
        label = axis_label(result.setup, name, spec.style) if name in priors else "log-likelihood"
        trace.set_title(label)
        shows(trace.yaxis, name)
        trace.locator_params(axis="x", nbins=5)
        if name in priors and priors[name].log_scale and draws.max() > _WIDE_RATIO * draws.min():
            trace.set_yscale("log")
    grid[-2].set_xlabel("iteration after warm-up")
    grid[-1].set_xlabel("tenth of all chains' draws, from low to high")
    figure.suptitle(f"{label_of(result.name, spec.style)}: {verdict(sample)}")
    shared_legend(figure)
    return figure
