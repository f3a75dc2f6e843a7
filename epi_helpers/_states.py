"""The states of a node, as letters and as the codes that kernels use."""

LETTERS = "SEIR"
S, E, I, R = range(4)  # noqa: E741
#: Immune for good. Results count these nodes under R.
VACCINATED = 4
NAMES = {"S": "susceptible", "E": "exposed", "I": "infectious", "R": "removed"}
#: The source of an event that no other node caused.
NOBODY = -1
