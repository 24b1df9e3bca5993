"""What the dashboard's process does once, however it was started."""

import importlib
import logging
from functools import cache

from equipatrol.files.log import log_fault, log_start
from equipatrol.workspace.uploaded import keep_deleting_old_uploads


@cache
def prepare_server() -> None:
    log_start("the dashboard")
    _never_look_up_own_address()
    logging.getLogger("streamlit.error_util").addHandler(_FaultsToLog())
    keep_deleting_old_uploads()


def _never_look_up_own_address() -> None:
    """To judge a WebSocket from another site, Streamlit would ask an outside service for it.

    No setting prevents that. Such a WebSocket is then refused, unless its site is in
    `server.corsAllowedOrigins`.
    """
    lookups = importlib.import_module("streamlit.net_util")
    for name in ("get_external_ip", "get_internal_ip"):
        setattr(lookups, name, lambda: None)


class _FaultsToLog(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        if record.exc_info and record.exc_info[1]:
            log_fault(record.exc_info[1])
