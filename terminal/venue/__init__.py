"""The engine: a command and a time go in, and events come out."""
