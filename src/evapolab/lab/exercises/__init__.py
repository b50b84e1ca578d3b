"""The answers to the course's exercises. Numbers were worked out from the equations, not by the steps.

Students keep copies of the lessons, so an exercise never changes its number or its answer.
"""

from evapolab.errors import InputError, suggest
from evapolab.lab.exercises import days, energy, regions, surface, whole
from evapolab.lab.exercises.kinds import UNTRIED, Verdict

EXERCISES = surface.EXERCISES | energy.EXERCISES | days.EXERCISES | regions.EXERCISES | whole.EXERCISES


def check(exercise: str, answer: object) -> Verdict:
    """Check the answer to an exercise of the course, such as "2.1"."""
    if exercise not in EXERCISES:
        raise InputError(
            "There is no exercise {exercise!r}. {hint}", exercise=exercise, hint=suggest(exercise, EXERCISES)
        )
    return UNTRIED if answer is ... else EXERCISES[exercise](answer)
