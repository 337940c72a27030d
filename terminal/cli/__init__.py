"""The `bestpage` command, a module per subcommand."""
