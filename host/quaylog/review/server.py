"""The web server, on this computer's own address only."""

import gc
import os
import secrets
import socket
import sys
import threading
from typing import TYPE_CHECKING

from quaylog.errors import QuaylogError

if TYPE_CHECKING:
    from quaylog.review.logger_link import LoggerLink
    from quaylog.review.workbench import Workbench

_HOST = "127.0.0.1"
# With these set, the libraries would connect to a store or a collector on another host.
_OUTWARD_SETTINGS = ("NICEGUI_REDIS_URL", "FASTAPI_OTEL_AUTO_CONFIGURE")


class Server:
    """It listens from the start, so a browser may be opened at `address` before `run` is ready to answer."""

    def __init__(self, port: int) -> None:
        """Port 0 takes a free one."""
        try:
            self._socket = socket.create_server((_HOST, port))
        except OSError as error:
            cause = os.strerror(error.errno) if error.errno else error
            raise QuaylogError(
                f"Port {port} cannot be used: {cause}. Choose another port, or give --port 0 to use a free one."
            ) from error
        self._port: int = self._socket.getsockname()[1]
        self._token = secrets.token_hex(20)
        self.address = f"http://{_HOST}:{self._port}/?token={self._token}"

    def run(self, bench: "Workbench", logger: "LoggerLink | None") -> None:
        """Until the process is interrupted. It can be called once, since the library's application is global."""
        for name in _OUTWARD_SETTINGS:
            os.environ.pop(name, None)
        # A request takes many turns, and by default waits 5 ms for each while a survey is being assessed.
        sys.setswitchinterval(0.001)
        gc.disable()
        # Decoding the logs is mostly NumPy's work, which goes on beside the imports.
        may_assess = threading.Event()
        bench.start(may_assess)
        # Socket.IO would import this for its client, which is not used, and does without.
        sys.modules.setdefault("aiohttp", None)  # type: ignore[arg-type]
        import nicegui  # noqa: F401
        import uvicorn

        from quaylog.review.application import application
        from quaylog.review.guard import Guard

        guarded = Guard(application(bench, logger, f"/{self._token}"), self._token, self._port)
        config = uvicorn.Config(guarded, log_level="error", proxy_headers=False, timeout_graceful_shutdown=1)
        # What has been imported lasts, and the collector need never look through it again.
        gc.freeze()
        gc.enable()
        may_assess.set()
        uvicorn.Server(config).run([self._socket])
