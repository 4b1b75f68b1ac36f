"""A Snakemake logger plugin that passes the run's events to the launcher, as lines of JSON.

`start.py` registers it, and `follow.py` reads the other end of its pipe.
"""

import json
import logging
import os
from contextlib import suppress

from snakemake_interface_logger_plugins.base import LogHandlerBase
from snakemake_interface_logger_plugins.common import LogEvent

from forebear.workflow.progress import EVENT_PIPE

# The fields of each event that the launcher needs.
_FIELDS = {
    LogEvent.RUN_INFO: ("stats",),
    LogEvent.JOB_INFO: ("jobid", "rule_name", "output"),
    LogEvent.JOB_FINISHED: ("job_id",),
    LogEvent.PROGRESS: ("done", "total"),
    LogEvent.ERROR: ("exception",),
}


class LogHandler(LogHandlerBase):  # type: ignore[misc]
    """Writes events to the launcher's pipe. Snakemake's usual log goes on beside it."""

    writes_to_stream = writes_to_file = has_formatter = needs_rulegraph = False
    has_filter = True

    def __post_init__(self) -> None:
        self._pipe = os.fdopen(int(os.environ.pop(EVENT_PIPE)), "wb", buffering=0)

    def emit(self, record: logging.LogRecord) -> None:
        if (event := getattr(record, "event", None)) in _FIELDS:
            fields = {name: getattr(record, name, None) for name in _FIELDS[event]}
            with suppress(BrokenPipeError):  # the launcher was killed
                self._pipe.write(f"{json.dumps({'event': event, **fields})}\n".encode())
