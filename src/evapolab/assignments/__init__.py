"""Assignments for nbgrader. Their text and code are in the folder `assignments`, beside the lessons.

Teachers keep the notebooks and the configuration that `evapolab assignments` wrote, and those call `tasks.begin`,
the methods of `tasks.Task` and `plugins.configure`. So these must keep working, and draw the same variants.
"""
