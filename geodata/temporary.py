"""Temporary folders, which may hold an analyst's rows."""

import os
import re
import tempfile

# With the number of its process, so that what a killed one leaves can be told from one in use.
FOLDER_NAME = re.compile(r"equipatrol-process-(\d+)-\w+")


def temporary_folder() -> tempfile.TemporaryDirectory[str]:
    """A file that antivirus holds at the end stays behind, rather than failing finished work."""
    prefix = f"equipatrol-process-{os.getpid()}-"
    return tempfile.TemporaryDirectory(prefix=prefix, ignore_cleanup_errors=True)
