"""A real server, and the browser that visits it."""

import shutil
import threading
from contextlib import contextmanager

from wardplan.web.server import listen, server

BROWSERS = ("chromium", "chromium-browser", "google-chrome", "chrome")


def browser_program():
    return next(filter(None, map(shutil.which, BROWSERS)), None)


@contextmanager
def serving(workspace):
    """Gives the page's address."""
    with listen(0) as listener:
        running = server(workspace)
        thread = threading.Thread(target=running.run, args=([listener],), daemon=True)
        thread.start()
        yield f"http://127.0.0.1:{listener.getsockname()[1]}/"
        running.should_exit = True
        thread.join(60)
    assert not thread.is_alive(), "the server did not stop"
