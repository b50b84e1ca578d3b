from pathlib import Path

from evapolab.assignments.plugins import configure

c = get_config()  # noqa: F821

configure(c, language="LANGUAGE")

# The notebooks' seeds come from this secret, which is needed to write one of them again: SECRET

c.CourseDirectory.root = str(Path(__file__).resolve().parent)
c.CourseDirectory.course_id = "evapolab"
c.Execute.timeout = 120  # seconds, for each cell
