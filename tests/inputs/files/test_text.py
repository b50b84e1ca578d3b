import pytest

from evapolab.inputs.files.text import as_text


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-32", "cp1252"])
@pytest.mark.parametrize(
    "text",
    ["1,°C\n", "Área – m²;€\n", "# coding: latin-1\nPivô\n", "1,2\n" * 5000 + "São João\n1,2\n"],
    ids=len,
)
def test_text_comes_back_as_it_was_saved(text, encoding):
    assert as_text(text.encode(encoding)) == text


def test_a_byte_that_windows_lacks_spoils_only_itself():
    assert as_text(b"\x8d;25 \xb0C").endswith(";25 °C")
