from pathlib import Path

from evapolab.assignments.plugins import configure

c = get_config()  # noqa: F821

# The secret chooses this course's pixels. Do not change it, and do not hand this file out.
configure(c, language="LANGUAGE", secret="SECRET")

c.CourseDirectory.root = str(Path(__file__).resolve().parent)
c.CourseDirectory.course_id = "evapolab"
c.Execute.timeout = 120  # seconds, for each cell
