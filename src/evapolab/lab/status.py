"""What an explorer says under its plots."""

from evapolab._messages import Message, joined
from evapolab.analysis.towers.comparison import skipped_lines
from evapolab.lab.state import State
from evapolab.model.results.notes import SIMULATED
from evapolab.samples import label as sample_label


def status_of(state: State, variable: str, error_on_view: bool) -> tuple[str, list[str]]:
    """The mean ET with the run's notes, and the reasons why some towers' `variable` is not compared."""
    run, reasons = state.run, []
    standing = (*run.scene.notes, *run.weather.notes, SIMULATED)  # no control can change these
    remarks: list[str] = [Message("Mean ET {et:.2f} mm/day.", et=run.means()["et_daily"])]
    if (truth := state.place.truth) and (truth.covers(run) or error_on_view):
        remarks.append(truth.score(run, state.start))
    remarks += [note for note in run.notes if note not in standing]
    if state.place.left_out:
        remarks.append(Message("Of several runs on one date, only the first is shown."))
    if comparison := state.comparison:
        skipped = comparison.skipped[comparison.skipped["variable"] == variable]
        reasons = skipped_lines(skipped.assign(tower=skipped["tower"].map(sample_label)))
        if skipped.empty and variable not in set(comparison.pairs["variable"]):
            remarks.append(
                Message("These towers give only daily ET. Choose Towers: Daily ET to compare with them.")
            )
    return joined(remarks), reasons
