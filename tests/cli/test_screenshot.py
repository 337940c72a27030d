"""The whole program, from outside."""

import struct
import subprocess
import sys

import psutil


def bestpage(*arguments):
    command = [sys.executable, "-m", "terminal", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, timeout=120)


def test_a_screenshot_is_a_picture_of_the_window_and_leaves_no_process(tmp_path):
    out = tmp_path / "screen.png"
    options = ("--as", "pt1", "--at", "08:05", "--page", "Market trades", "--data", tmp_path)
    done = bestpage("screenshot", "--out", out, *options)
    assert (done.returncode, done.stderr) == (0, "")
    assert struct.unpack(">II", out.read_bytes()[16:24]) == (1920, 1080)
    assert out.stat().st_size > 50_000
    assert (tmp_path / "terminal.log").read_text() == ""
    for process in psutil.process_iter(["cmdline", "open_files"]):
        assert not any(str(tmp_path) in file.path for file in process.info["open_files"] or ())


def test_an_unknown_page_is_refused_with_the_choices(tmp_path):
    done = bestpage("screenshot", "--out", tmp_path / "x.png", "--page", "swaps")
    assert done.returncode == 1
    assert done.stderr.startswith("bestpage: --page 'swaps' is not a page of MM1; there are ")
    assert "Traceback" not in done.stderr
