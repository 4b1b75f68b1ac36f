"""`python -m snakemake`, with the logger plugin that reports to the launcher.

Garbage is collected less often, which makes it start a quarter sooner.
"""

import gc

if __name__ == "__main__":
    gc.set_threshold(200_000)
    try:
        from snakemake.cli import main
        from snakemake_interface_logger_plugins.registry import LoggerPluginRegistry

        from forebear.workflow import events

        LoggerPluginRegistry().register_plugin("forebear", events)

        main()
    finally:
        gc.freeze()
