"""Reaching a venue, and being told plainly what is in the way."""

import asyncio
import socket
from datetime import UTC, datetime

import pytest
import trustme

from terminal.client import remote
from terminal.client.failures import VenueError
from terminal.client.remote import RemoteVenue, is_exposed, parse_address
from terminal.client.session import Session
from terminal.protocol.day import Wait
from terminal.server.listener import tls_context
from tests.hosting import PASSWORD

pytestmark = pytest.mark.anyio


@pytest.mark.parametrize(
    ("typed", "url", "exposed"),
    [
        (" Venue.Example ", "https://venue.example:8750", False),
        ("venue.example:9000", "https://venue.example:9000", False),
        ("https://venue.example/bonds/", "https://venue.example/bonds", False),
        ("http://venue.example:80", "http://venue.example:80", True),
        ("a, b:9000;a:8750,", "https://a:8750, https://b:9000", False),
        ("a,http://b:80", "https://a:8750, http://b:80", True),
        ("localhost", "http://localhost:8750", False),
        ("[::1]:9000", "http://[::1]:9000", False),
    ],
)
def test_an_address_means_tls_unless_it_is_this_machine_or_says_otherwise(typed, url, exposed):
    assert (parse_address(typed), is_exposed(url)) == (url, exposed)


@pytest.mark.parametrize(
    "typed",
    ["", "ftp://a", "a b", "a:port", "a:99999", "a:0", "http://", "[::1", "a..b", "1.2.3.999",
     "a/?b", ",", "a, b c", "https://anna:secret,x@a", "https://anna:secret@a"],
)  # fmt: skip
def test_what_is_not_an_address_is_refused_without_echoing_a_password(typed):
    with pytest.raises(VenueError) as error:
        parse_address(typed)
    assert (error.value.blame, "secret" in str(error.value)) == ("address", False)


async def failure(url, authority=None, password=PASSWORD):
    with pytest.raises(VenueError) as error:
        await RemoteVenue(url, authority).log_in("MM1", password)
    return f"{error.value.blame}: {error.value}"


@pytest.fixture
def secured(unstarted, tmp_path):
    async def start(name="127.0.0.1", **validity):
        authority = trustme.CA()
        authority.cert_pem.write_to_path(tmp_path / "ca.pem")
        issued = authority.issue_cert(name, **validity)
        issued.private_key_and_cert_chain_pem.write_to_path(tmp_path / "venue.pem")
        unstarted.login("MM1")
        await unstarted.start(tls=tls_context(tmp_path / "venue.pem", None))
        return unstarted.url, tmp_path / "ca.pem"

    return start


async def test_a_private_authority_is_trusted_only_when_given(secured, tmp_path):
    url, authority = await secured()
    venue = RemoteVenue(url, authority)
    await venue.log_in("MM1", PASSWORD)
    session = Session(venue.connect)
    await session.start()
    assert (await session.send(Wait()).wait()).refusal is None
    await session.close()

    trustme.CA().cert_pem.write_to_path(tmp_path / "other.pem")
    for wrong in (None, tmp_path / "other.pem"):
        assert "certificate: The venue's certificate is not from a" in await failure(url, wrong)
    assert "start the address with https://" in await failure(url.replace("https", "http"))


async def test_a_certificate_for_another_name_is_refused(secured):
    assert "certificate is not for 127.0.0.1" in await failure(*await secured("venue.example"))


async def test_an_expired_certificate_is_refused(secured):
    expired = await secured(not_after=datetime(2001, 1, 1, tzinfo=UTC))
    assert "certificate has expired" in await failure(*expired)


async def test_each_other_failure_blames_the_right_thing(venue, tmp_path, monkeypatch):
    venue.login("MM1")
    assert await failure(venue.url, password="guess") == (
        "password: The user name or the password is wrong"
    )
    secure = venue.url.replace("http", "https")
    assert "does not speak TLS" in await failure(secure)
    assert "certificate: Cannot read" in await failure(secure, tmp_path / "missing.pem")
    (tmp_path / "notes.txt").write_text("Not a certificate")
    assert "in PEM format" in await failure(secure, tmp_path / "notes.txt")
    assert "is not a Bestpage venue" in await failure(f"{venue.url}/elsewhere")
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        assert "address: Nothing is listening" in await failure(
            f"127.0.0.1:{unused.getsockname()[1]}"
        )
    monkeypatch.setattr(remote, "PROTOCOL_VERSION", 0)
    assert "version: The venue speaks version 1" in await failure(venue.url)


async def test_of_several_addresses_the_one_that_answers_is_used(venue):
    venue.login("MM1")
    with socket.create_server(("127.0.0.1", 0)) as frozen, socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        silent, dead = (f"127.0.0.1:{each.getsockname()[1]}" for each in (frozen, unused))
        session = await venue.session("MM1", f"{silent}, {dead}, {venue.url}")
        assert session.address == venue.url
        assert "password is wrong" in await failure(f"{dead},{venue.url}", password="guess")
        said = await failure(f"{dead},{venue.url}/elsewhere")
    assert said.startswith("address: None of the 2 addresses can be used. Nothing is listening")


async def test_a_name_that_is_not_known_is_blamed(monkeypatch):
    def unknown(*_, **__):
        raise socket.gaierror(socket.EAI_NONAME, "Name or service not known")

    monkeypatch.setattr(socket, "getaddrinfo", unknown)
    assert (
        await failure("venue.invalid") == "address: No machine is known by the name venue.invalid"
    )


async def test_some_other_web_server_is_not_taken_for_a_venue():
    async def welcome(reader, writer):
        await reader.readuntil(b"\r\n\r\n")
        writer.write(b"HTTP/1.1 200 OK\r\nContent-Length: 6\r\n\r\n<html>")
        writer.close()

    async with await asyncio.start_server(welcome, "127.0.0.1", 0) as server:
        said = await failure(f"127.0.0.1:{server.sockets[0].getsockname()[1]}")
    assert said.startswith("address: ")
    assert said.endswith("did not answer as a Bestpage venue")
