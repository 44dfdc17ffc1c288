"""What the tests of the readers share."""

from pathlib import Path

import pytest

from vrpb_framework import InputError
from vrpb_framework.formats.reading import load

DATA = Path(__file__).parents[1] / "data"


def saved(folder, name, content):
    path = folder / name
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def refusal(path, reader=load, **options):
    """Return the cause in a one-line error that begins with the file."""
    with pytest.raises(InputError) as caught:
        reader(path, **options)
    file, _, cause = str(caught.value).partition(": ")
    assert file == str(path)
    assert "\n" not in cause
    return cause


def changed(text, old, new):
    assert old in text
    return text.replace(old, new, 1)
