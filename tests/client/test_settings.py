from terminal.client.settings import Settings


def test_values_come_back_and_one_of_the_wrong_shape_gives_the_default(tmp_path):
    settings = Settings(tmp_path)
    settings.put("lists", {"Miei €": ["ebm/X"]})
    settings.save()
    again = Settings(tmp_path)
    assert again.get("lists", dict[str, list[str]], {}) == {"Miei €": ["ebm/X"]}
    assert again.get("lists", int, 7) == 7
    assert again.trouble == ""


def test_a_damaged_file_is_set_aside_and_named(tmp_path):
    (tmp_path / "settings.json").write_bytes(b'{"version": 1, "val\xff')
    settings = Settings(tmp_path)
    assert "settings.damaged" in settings.trouble
    assert (tmp_path / "settings.damaged").read_bytes() == b'{"version": 1, "val\xff'


def test_a_newer_file_is_left_untouched(tmp_path):
    (path := tmp_path / "settings.json").write_text(newer := '{"version": 2, "values": {}}')
    settings = Settings(tmp_path)
    settings.put("theme", "light")
    settings.save()
    assert "newer" in settings.trouble
    assert path.read_text() == newer
