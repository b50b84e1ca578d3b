"""The answers to the course's exercises. Numbers were worked out from the equations, not by the steps.

Students keep copies of the lessons, so an exercise never changes its number or its answer.
"""

from evapolab.errors import InputError, suggest
from evapolab.lab.exercises import days, energy, regions, surface, whole
from evapolab.lab.exercises.kinds import UNTRIED, Verdict

EXERCISES = surface.EXERCISES | energy.EXERCISES | days.EXERCISES | regions.EXERCISES | whole.EXERCISES


def check(exercise: str, answer: object) -> Verdict:
    """Check the answer to an exercise of the course.

    Parameters
    ----------
    exercise
        Its number, such as "2.1".
    answer
        What the exercise asks for: a number, a word, a function or a run.
    """
    if exercise not in EXERCISES:
        raise InputError(
            "There is no exercise {name!r}. {hint}", name=exercise, hint=suggest(exercise, EXERCISES)
        )
    return UNTRIED if answer is ... else EXERCISES[exercise](answer)
