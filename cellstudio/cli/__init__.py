"""The `cellstudio` command: the window, `inspect` and `solve`."""

import io
import os
import sys
from collections.abc import Sequence

from cellstudio.cli.arguments import parse

INTERRUPTED = 130


def main(arguments: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # a name need not fit the console's code page
    args = parse(sys.argv[1:] if arguments is None else arguments)
    if args.command is None:
        from cellstudio.gui import app

        return app.main(args.file)

    from cellstudio.cli.commands import run

    try:
        return run(args)
    except KeyboardInterrupt:
        print("cellstudio: interrupted.", file=sys.stderr)
        return INTERRUPTED
    except BrokenPipeError:
        # Whoever read the output has had enough; Python must not try again on its way out.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
