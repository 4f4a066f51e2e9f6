"""Setup's edit of the Windows user's PATH."""

import pytest
from user_path import edited

FOLDER = r"C:\Programs\Cell Studio\bin"


@pytest.mark.parametrize(
    "path", ["", r"C:\Tools", r"%USERPROFILE%\bin;;C:\Tools\;", pytest.param("D:;" * 500, id="long")]
)
def test_removing_undoes_adding(path):
    added = edited(path, FOLDER, add=True)
    assert added.startswith(path) and added.split(";")[-1] == FOLDER
    assert edited(added, FOLDER, add=False) == path == edited(path, FOLDER, add=False)


@pytest.mark.parametrize("spelling", [FOLDER, FOLDER.upper(), f"{FOLDER}\\", f'"{FOLDER}"'])
def test_the_folder_is_known_in_any_spelling(spelling):
    path = rf"C:\Tools;{spelling};{FOLDER}2"
    assert edited(path, FOLDER, add=True) == path
    assert edited(path, FOLDER, add=False) == rf"C:\Tools;{FOLDER}2"
