from tests.hosting import anyio_backend, unstarted, venue

__all__ = ["anyio_backend", "unstarted", "venue"]
