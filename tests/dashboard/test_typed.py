"""Numbers as people type them, names as menus show them, and errors as visitors read them."""

import pytest

from evapolab.dashboard.serving.jobs import Jobs, explanation
from evapolab.dashboard.state.typed import told_apart, with_points
from evapolab.errors import InputError


@pytest.mark.parametrize(
    ("name", "typed", "meant"),
    [
        ("savi_l", " 0,5", "0.5"),
        ("cold_etrf", "1,050", "1.050"),
        ("cold_xy", "500000,8200000", "500000,8200000"),
        ("cold_xy", "(500000, 8200000)", "500000,8200000"),
        ("cold_xy", "−47,5; -15,25", "-47.5,-15.25"),
        ("own_weights", "0,2, 0,3 0,5", "0.2,0.3,0.5"),
        ("own_weights", "0.2,0.3, 0.5", "0.2,0.3,0.5"),
        ("anchor_classes", "3,15, 20", "3,15,20"),
    ],
)
def test_a_comma_is_a_decimal_point_or_parts_a_list(name, typed, meant):
    assert with_points(name, typed) == meant


def test_a_comma_that_may_mark_thousands_is_not_guessed():
    with pytest.raises(InputError, match=r"1200 or 1\.2"):
        with_points("spectrum_elevation", "1,200")


def test_no_name_is_lost_among_labels():
    names = [
        f"LC08_L2SP_{row}_2021{day}_02_T1{end}"
        for row in (1, 2)
        for day in ("0729", "0814")
        for end in ("", " 2")
    ]
    assert list(told_apart(names).values()) == names
    assert list(told_apart(["SEBAL", "SEBAL copy"])) == ["SEBAL", "SEBAL copy"]


@pytest.mark.parametrize(
    ("value", "shown"),
    [
        ("/srv/Ana Maria/uploads/a.tif", "a.tif"),
        (r"C:\Users\Ana Maria\a.tif", "a.tif"),
        ("No such file (/tmp/x/a.tif), nor /tmp/x/b.tif", "No such file (a.tif), nor b.tif"),
        ("W / m2 / s, 01/02/2024, America/Sao_Paulo", "W / m2 / s, 01/02/2024, America/Sao_Paulo"),
    ],
)
def test_an_error_names_no_folder_of_the_server(value, shown):
    assert f">{shown}<" in explanation(InputError("{path}", path=value))


def test_errors_add_up_until_the_next_action():
    jobs = Jobs()
    for words in ("first", "second", "first"):
        jobs.fail(InputError(words))
    assert (jobs.message.object.count("first"), jobs.message.object.count("second")) == (1, 1)
    jobs.guarded(print)()
    assert not jobs.message.object
