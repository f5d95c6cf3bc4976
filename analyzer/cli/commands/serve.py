from pathlib import Path
from typing import Annotated

import typer

Data = Annotated[Path, typer.Option(metavar="DIR", help="The desk's data folder.")]
DEFAULT_DATA = Path("borderfield-data")


def command(
    data: Data = DEFAULT_DATA,
    port: Annotated[int, typer.Option(min=0, max=65535, help="0 picks a free one.")] = 8000,
    host: Annotated[str, typer.Option(help="The address to listen on.")] = "127.0.0.1",
    public_url: Annotated[
        str | None, typer.Option(metavar="URL", help="What users type, if a proxy is in front.")
    ] = None,
    proxy: Annotated[str, typer.Option(help="The address of that proxy.")] = "127.0.0.1",
    max_upload_mb: Annotated[int, typer.Option(min=1, help="The most in one upload.")] = 500,
    tile_url: Annotated[
        str | None,
        typer.Option(metavar="URL", help="Map tiles for browsers, with {z}, {x} and {y}."),
    ] = None,
    tile_credit: Annotated[str, typer.Option(metavar="TEXT", help="Whose those tiles are.")] = "",
    demo: Annotated[bool, typer.Option("--demo", help="Load the sample case.")] = False,
) -> None:
    """Run the complaint desk, the web application."""
    from analyzer.web.serving.extra import require_web

    require_web()
    from analyzer.cli.console import warn
    from analyzer.web.serving.hosting import Hosting
    from analyzer.web.serving.server import serve
    from analyzer.web.storage.data_folder import DataFolder

    hosting = Hosting(host, port, public_url, proxy, max_upload_mb, tile_url, tile_credit)
    if not (hosting.is_local or hosting.uses_tls):
        warn(["passwords will cross the network unencrypted. Use TLS: see docs/hosting.md."])
    serve(DataFolder(data.resolve()), hosting, demo=demo, say=lambda text: print(text, flush=True))
