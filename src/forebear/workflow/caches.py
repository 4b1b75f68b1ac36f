"""Where Snakemake, matplotlib and the compiled kernels keep their caches."""

from pathlib import Path

import platformdirs

from forebear.errors import ForebearError
from forebear.files.atomic import prepare_folder


def cache_environment(out: Path) -> dict[str, str]:
    """Returns variables that move the caches into `out`, if the user's own folder is read-only."""
    try:
        prepare_folder(platformdirs.user_cache_path())
    except ForebearError:
        return {"XDG_CACHE_HOME": str(out / ".cache")}
    return {}
