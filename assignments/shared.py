"""The cells that open every assignment. The words in capitals in `setup` are filled in."""

# %% identifier
IDENTIFIER = ""
# BEGIN MARK SCHEME
IDENTIFIER = "prof"
# END MARK SCHEME

# %% setup
import math

import numpy as np

from evapolab.assignments.tasks import begin

task, pixel = begin("ASSIGNMENT", IDENTIFIER, seed="SEED", language="LANGUAGE")
