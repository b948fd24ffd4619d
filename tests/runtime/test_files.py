import errno
import os

import pytest

from cmachine import InputError
from cmachine._runtime.files import write_atomically

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs links, modes and devices")


@pytest.mark.parametrize(
    ("failure", "raised"),
    [
        (OSError(errno.ENOSPC, "No space left"), InputError),
        (KeyboardInterrupt(), KeyboardInterrupt),
    ],
)
def test_a_failure_leaves_the_old_file_and_nothing_else(tmp_path, failure, raised):
    def chunks():
        yield "new"
        raise failure

    write_atomically(tmp_path / "out", ["\u00f3", b"ld\n"])
    with pytest.raises(raised):
        write_atomically(tmp_path / "out", chunks())
    assert [path.read_bytes() for path in tmp_path.iterdir()] == ["\u00f3ld\n".encode()]


@posix_only
def test_links_and_modes_survive(tmp_path):
    target, link = tmp_path / "target", tmp_path / "link"
    target.touch(0o600)
    link.symlink_to(target)
    write_atomically(link, "new")
    assert link.is_symlink()
    assert (target.read_text(), target.stat().st_mode & 0o777) == ("new", 0o600)


@posix_only
def test_a_pipe_is_written_and_not_replaced(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    reader = os.open(tmp_path / "pipe", os.O_RDONLY | os.O_NONBLOCK)
    write_atomically(tmp_path / "pipe", "through")
    assert os.read(reader, 99) == b"through"
    os.close(reader)
