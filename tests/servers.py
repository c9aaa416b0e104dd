"""Our servers, on a free port of loopback."""

from contextlib import contextmanager
from threading import Thread

import httpx

from ltfg.apps.web.running import address_of, listen, server_for


@contextmanager
def client_of(application):
    with listen(0) as listener:
        server, address = server_for(application), address_of(listener)
        thread = Thread(target=server.run, args=[[listener]])
        thread.start()
        try:
            with httpx.Client(base_url=address, trust_env=False, verify=False, timeout=60) as client:
                yield client
        finally:
            server.should_exit = True
            thread.join()
