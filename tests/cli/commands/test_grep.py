import os
import subprocess
import sys

import pytest

from fuzzydedup.cli.commands.strings import grep

NOTES = "We recieve mail\nnothing here\nRECEIVE it\nreceive, then receve\n"


@pytest.fixture
def notes(folder):
    (folder / "notes.txt").write_text(NOTES)
    (folder / "other.txt").write_text("no such word\n")


@pytest.mark.usefixtures("notes")
@pytest.mark.parametrize(
    ("arguments", "printed"),
    [
        ("", "We recieve mail\nreceive, then receve\n"),
        ("--max-edits 0", "receive, then receve\n"),
        ("--metric levenshtein", "receive, then receve\n"),
        ("-in", "1:We recieve mail\n3:RECEIVE it\n4:receive, then receve\n"),
        ("-v", "nothing here\nRECEIVE it\n"),
        ("-c", "2\n"),
        ("-ivc", "1\n"),
        ("-on", "1:recieve\n4:receive\n4:receve\n"),
        ("-ov", ""),
        ("-l other.txt", "notes.txt\n"),
        ("-lc other.txt", "notes.txt\n"),
        ("-c other.txt", "other.txt:0\nnotes.txt:2\n"),
        ("-n --max-edits 0 other.txt", "notes.txt:4:receive, then receve\n"),
    ],
)
def test_flags(cli, arguments, printed):
    assert cli("grep", "receive", *arguments.split(), "notes.txt").stdout == printed


@pytest.mark.usefixtures("notes")
def test_exit_codes_follow_grep(cli):
    assert cli("grep", "zebra", "notes.txt", code=1).stdout == ""
    cli("grep", "zebra", "--max-edits", "-1", "notes.txt", code=2)
    result = cli("grep", "nothing", "missing.txt", ".", "notes.txt", code=2)
    assert result.stdout == "notes.txt:nothing here\n"
    assert "missing.txt: No such file" in result.stderr


@pytest.mark.parametrize("block", [1, 2, 7, 64])
def test_lines_and_characters_cut_by_a_block_are_whole(cli, monkeypatch, block):
    monkeypatch.setattr(grep, "_BLOCK_BYTES", block)
    text = "\nMüller 😀\n\n\nother\nlast Muller"
    assert cli("grep", "-n", "Müller", input=text).stdout == "2:Müller 😀\n6:last Muller\n"
    assert cli("grep", "-vc", "Müller", "-", input=text).stdout == "4\n"


def test_bytes_go_through_unchanged(cli):
    line = b"caf\xe9 \x00\x1b[2J\r\n"
    assert cli("grep", "café", input=line + b"tea\n").stdout_bytes == line
    assert cli("grep", "-o", "cafe", input=b"caf\r\n").stdout_bytes == b"caf\n"


def test_ignoring_case_keeps_positions(cli):
    result = cli("grep", "-io", "--max-edits", "0", "οδος", input="Straße İİ ΟΔΟΣΑ\n")
    assert result.stdout == "ΟΔΟΣ\n"


def test_short_patterns(cli):
    assert cli("grep", "x", input="a\nx\n").stdout == "x\n"
    assert cli("grep", "", input="a\n\n").stdout == "a\n\n"
    assert "every line" in cli("grep", "ab", "--max-edits", "2", input="x\n").stderr
    cli("grep", "", input="", code=1)


def test_a_line_is_printed_before_the_input_ends():
    command = [sys.executable, "-m", "fuzzydedup", "grep", "error"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        process.stdin.write(b"fine\nan eror\n")
        process.stdin.flush()
        assert process.stdout.readline() == b"an eror\n"


@pytest.mark.skipif(not hasattr(os, "openpty"), reason="needs a terminal")
@pytest.mark.parametrize(
    ("no_color", "shown"), [("", "␛[2J \x1b[31m\x1b[1meror\x1b[0m"), ("1", "␛[2J eror")]
)
def test_a_terminal_gets_colour_and_no_control_characters(no_color, shown):
    screen, terminal = os.openpty()
    subprocess.run(
        [sys.executable, "-m", "fuzzydedup", "grep", "error"],
        input=b"\x1b[2J eror\n",
        stdout=terminal,
        env={**os.environ, "NO_COLOR": no_color},
        check=True,
    )
    assert os.read(screen, 1000).decode().rstrip() == shown
    os.close(screen)
    os.close(terminal)
