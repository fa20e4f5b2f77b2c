"""The Prefect server's own process. It ends when nobody holds a lease on it."""

import os
import sys
import threading
import time
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import uvicorn

from abasto.store.leases import sweep
from flows.environment import collect_rarely
from flows.server import Home, Server

_GRACE_SECONDS = 15


def main(home: Home, host: str, port: int) -> None:
    collect_rarely()
    config = uvicorn.Config(
        "prefect.server.api.server:create_app",
        factory=True,
        host=host,
        port=port,
        log_level="warning",
        timeout_graceful_shutdown=3,
    )
    server = uvicorn.Server(config)
    os.environ["PREFECT__SERVER_FINAL"] = "1"  # as `prefect server start` does; saves memory
    threading.Thread(target=_stop_when_unused, args=(home, server), daemon=True).start()
    try:
        server.run()
    finally:
        with suppress(OSError), home.gate():
            home.record.unlink()
    os._exit(0)  # all is written, and unloading Prefect would take another second


def _stop_when_unused(home: Home, server: uvicorn.Server) -> None:
    # A workspace that was deleted has no users either.
    with suppress(OSError):
        while home.folder.is_dir():
            with home.gate():
                if not sweep(home.leases):
                    if record := Server.of(home):
                        replace(record, stopping=True).save(home)
                    break
            time.sleep(0.2)
    server.should_exit = True
    time.sleep(_GRACE_SECONDS)
    os._exit(1)


if __name__ == "__main__":
    main(Home(Path(sys.argv[1])), sys.argv[2], int(sys.argv[3]))
