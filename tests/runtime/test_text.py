import pytest

from cmachine import InputError
from cmachine._runtime.text import decode, read_text

TEXT = "# Mikl\u00f3s \u2013 1\n1 2\n"


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_encodings_and_line_ends(encoding, ending):
    assert decode(TEXT.replace("\n", ending).encode(encoding)) == TEXT


@pytest.mark.parametrize("data", [b"PK\x03\x04\x14\0\0\0\x08\0", b"\xff\xfe1\x002", bytes(100)])
def test_what_is_not_text_is_refused(data):
    with pytest.raises(InputError, match="not text"):
        decode(data)


def test_unreadable_files_are_named(tmp_path):
    (tmp_path / "large").write_bytes(b"1" * (3 << 20))
    for path in tmp_path, tmp_path / "missing", tmp_path / "large":
        with pytest.raises(InputError, match=f"cannot read .*{path.name}: "):
            read_text(path, most_bytes=1 << 20)
