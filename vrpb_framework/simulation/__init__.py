"""The clock of a day, the plan checker, and the figures of a run."""
