from pathlib import Path
from typing import Annotated

from typer import Option

from wardplan.cli.session import tell


def command(
    port: Annotated[int, Option("--port", metavar="N", help="The port to use; 0 takes any free one.")] = 8000,
    open_browser: Annotated[bool, Option("--open", help="Open the page in your browser.")] = False,
    workspace: Annotated[
        Path | None,
        Option(
            metavar="DIR", help="Keep departments, plans and rosters here; in your data folder otherwise."
        ),
    ] = None,
) -> None:
    """Guide me through it in a web page."""
    import webbrowser

    from wardplan.web.server import listen, serve
    from wardplan.web.workspace import prepared

    folder = prepared(workspace)
    with listen(port) as listener:
        address = f"http://127.0.0.1:{listener.getsockname()[1]}/"
        print(f"wardplan is at {address}", flush=True)
        tell(f"Your work is kept in {folder}", "dim")
        tell("Only this computer can reach it. Press Ctrl-C to stop.", "dim")
        if open_browser:
            webbrowser.open(address)
        serve(listener, folder)
