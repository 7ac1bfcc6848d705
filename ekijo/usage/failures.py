"""What the operating system refused, as a message."""

import errno

from transforms.messages.message import Message, say
from warehouse.store.held import HeldError


def os_failure(error: OSError) -> Message:
    if isinstance(error, HeldError):
        return say("file_held", path=error.filename)
    full = error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG) or "No space left" in str(error)
    return say("os_refused.full" if full else "os_refused", cause=_cause(error))


def _cause(error: OSError) -> Message:
    files = " -> ".join(repr(file) for file in (error.filename, error.filename2) if file is not None)
    values = {"number": error.errno, "files": files and f": {files}"}
    usual: dict[int | None, Message] = {
        errno.ENOENT: say("cli_os_missing", **values),
        errno.EACCES: say("cli_os_denied", **values),
        errno.EEXIST: say("cli_os_exists", **values),
        errno.EISDIR: say("cli_os_is_folder", **values),
        errno.ENOTDIR: say("cli_os_no_folder", **values),
        errno.EROFS: say("cli_os_read_only", **values),
        errno.ENAMETOOLONG: say("cli_os_long_name", **values),
        errno.ENOSPC: say("cli_os_full", **values),
    }
    return usual.get(error.errno) or say("cli_os_other", error=str(error))
