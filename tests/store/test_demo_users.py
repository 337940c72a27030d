import csv
import sys
from contextlib import closing

from terminal.store.demo_users import add_demo_users
from terminal.store.logins import Login, Logins, password_matches


def rows(path):
    return {row["user"]: row["password"] for row in csv.DictReader(path.read_text().splitlines())}


def test_demo_users_get_random_passwords_and_logins_that_exist_are_kept(tmp_path):
    with closing(Logins(tmp_path)) as logins:
        logins.add([own := Login("ops", "OPS", False, "its own hash")])
        first = rows(add_demo_users(logins, tmp_path, ["MM1", "OPS"]))
        second = rows(add_demo_users(logins, tmp_path, ["MM1", "PT1", "OPS"]))
        assert (list(first), list(second)) == (["MM1"], ["MM1", "PT1"])
        assert first["MM1"] == second["MM1"] != second["PT1"]
        assert logins.find("OPS") == own
        assert logins.find("MM1").hash.startswith("$argon2id$")
        assert password_matches(logins.find("MM1"), second["MM1"])
        assert not password_matches(logins.find("MM1"), second["PT1"])
        if sys.platform != "win32":
            assert {file.stat().st_mode & 0o777 for file in tmp_path.iterdir()} == {0o600}
