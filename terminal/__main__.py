import gc
import sys

if sys.argv[1:] == ["embedded-venue"] and not sys.stdin.isatty():
    # A terminal is waiting, and the command line's libraries take a third of a second to load.
    gc.disable()
    from terminal.protocol.errors import PlainError
    from terminal.server.embedded import run_embedded

    gc.freeze()
    gc.enable()
    try:
        run_embedded()
    except PlainError as error:
        sys.exit(f"bestpage: {error}")
else:
    from terminal.cli.main import main

    main()
