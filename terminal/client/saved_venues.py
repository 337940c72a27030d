"""The venues that a trader has logged in to. No password or token is ever saved."""

from pathlib import Path

from msgspec import Struct

from terminal.client.settings import Settings


class SavedVenue(Struct, frozen=True):
    url: str = ""
    user: str = ""
    authority: str = ""


class SavedVenues:
    """Kept apart from the layouts and read afresh, since two terminals may share a folder."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder / "venues"

    def all(self) -> list[SavedVenue]:
        """The most recently used first."""
        return Settings(self._folder).get("venues", list[SavedVenue], [])

    def remember(self, venue: SavedVenue) -> str:
        """Returns why it could not be saved, if it could not."""
        return self._save([venue, *self._others(venue)])

    def forget(self, venue: SavedVenue) -> str:
        return self._save(self._others(venue))

    def complete(self, venue: SavedVenue) -> SavedVenue:
        """Fills in what was left blank from the last login at that address."""
        known = (each for each in self.all() if each.url == venue.url)
        last = next(known, venue)
        return SavedVenue(venue.url, venue.user or last.user, venue.authority or last.authority)

    def _others(self, venue: SavedVenue) -> list[SavedVenue]:
        return [each for each in self.all() if (each.url, each.user) != (venue.url, venue.user)]

    def _save(self, venues: list[SavedVenue]) -> str:
        settings = Settings(self._folder)
        settings.put("venues", venues)
        settings.save()
        return settings.trouble
