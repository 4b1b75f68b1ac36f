"""`forebear compile`."""

from forebear.cli.running import Cores
from forebear.cli.text import show


def compile_kernels(cores: Cores = "all") -> None:
    """Compile every method's inner loops now, so that no first run waits for them."""
    from concurrent.futures import ProcessPoolExecutor

    from forebear.jobs.kernels import every_kernel, precompile, slowness
    from forebear.random.kernel_cache import kernel_folder
    from forebear.workflow.command import jobs_at_once

    kernels = sorted(every_kernel(), key=slowness, reverse=True)
    with ProcessPoolExecutor(min(jobs_at_once(cores), len(kernels))) as pool:
        for done, _ in enumerate(pool.map(precompile, kernels), 1):
            show(f"{done} of {len(kernels)} compiled: {kernels[done - 1]}")
    show(f"They are kept in {kernel_folder()}")
