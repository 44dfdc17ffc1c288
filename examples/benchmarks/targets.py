"""Print measured figures beside their targets."""


class Targets:
    def __init__(self):
        self.exit_status = 0

    def note(self, what, value, verdict=""):
        print(f"{what:<54}{value:>12,.3f}  {verdict}".rstrip(), flush=True)

    def at_most(self, what, value, most):
        self._judge(what, value, value <= most, f"at most {most:,.6g}")

    def at_least(self, what, value, least):
        self._judge(what, value, value >= least, f"at least {least:,.6g}")

    def _judge(self, what, value, met, target):
        self.exit_status |= not met
        self.note(what, value, f"{target}: {'met' if met else 'MISSED'}")
