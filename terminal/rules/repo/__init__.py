"""The checks of the repo markets. The venue and the window both ask here."""
