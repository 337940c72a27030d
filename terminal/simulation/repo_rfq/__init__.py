"""Simulated repo providers and requesters, and their back offices."""

from copy import copy
from dataclasses import replace

from terminal.simulation.crowd import Crowd, Stage
from terminal.simulation.repo_rfq.disputants import RepoDisputants
from terminal.simulation.repo_rfq.providers import Providers
from terminal.simulation.repo_rfq.registrars import RepoRegistrars
from terminal.simulation.repo_rfq.requesters import Requesters


def crowds(stage: Stage) -> list[Crowd]:
    # With dice of their own, they leave a seed's cash markets as they were.
    own = replace(stage, random=copy(stage.random))
    return [Providers(own), Requesters(own), RepoRegistrars(own), RepoDisputants(own)]
