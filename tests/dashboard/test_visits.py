"""What is kept of a visitor who has left, for whom, and for how long."""

import threading

from evapolab.dashboard.state.access import Access
from evapolab.dashboard.state.visits import Visit, Visits, secrets_in
from evapolab.dashboard.state.workspace import Workspace


def arrive(visits, earlier=None):
    visit = Visit(earlier.access, [earlier.secret]) if earlier else Visit(Access([]))
    (visit.access.uploads / "weather.csv").touch()
    visits.add(visit)
    return visit


def is_kept(visits, visit):
    return visits.find(visit.name, [visit.secret]) is visit


def test_a_visit_is_found_by_its_own_browser_only():
    visits = Visits()
    mine, theirs = arrive(visits), arrive(visits)
    cookies = dict([mine.cookie.partition(";")[0].split("="), ("evapolab-x", "é"), ("other", theirs.secret)])
    assert visits.find(mine.name, secrets_in(cookies)) is mine
    assert visits.find(theirs.name, secrets_in(cookies)) is None


def test_only_the_last_few_are_kept_and_reloading_takes_no_place():
    visits = Visits(most=2)
    first, second, third = (arrive(visits) for _ in range(3))
    for visit in (first, second, third):
        visits.leave(visit)
    assert not is_kept(visits, first) and not first.access.uploads.exists()
    for _ in range(3):
        earlier, third = third, arrive(visits, third)
        visits.replace(earlier, third)
        visits.leave(third)
    assert is_kept(visits, second) and is_kept(visits, third) and not is_kept(visits, earlier)
    assert list(third.access.files()) == ["uploads/weather.csv"] and not third.downloads.exists()
    assert visits.find(earlier.name, [earlier.secret]) is third  # an address from before the reload
    assert visits.find(earlier.name, [second.secret]) is None


def test_a_visit_goes_when_its_time_is_up():
    visits, closed = Visits(minutes=0), threading.Event()
    visit = arrive(visits)
    visit.access.close = closed.set
    visits.leave(visit)
    assert closed.wait(60) and not is_kept(visits, visit)


def test_it_opens_on_the_real_sample_once_that_is_fetched(mead):
    workspace = Workspace()
    workspace.start_on_sample()
    assert {entry.source.sample for entry in workspace.entries.values()} == {"mead"}
