"""A shell turns `--history past/*.csv` into one flag and many names."""

from typing import Any

from typer.core import TyperCommand

_FLAG = "--history"


class ManyFilesCommand(TyperCommand):
    """Names that follow `--history FILE` are past days too, unless the command needs them."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        options: list[Any] = [p for p in self.params if p.param_type_name == "option"]
        with_value = {flag for option in options if not option.is_flag for flag in option.opts}
        last, is_value, surplus, following = "", False, len(options) - len(self.params), []
        for index, word in enumerate(args):
            if is_value:
                is_value = False
            elif word.startswith("-"):
                last, is_value = word.partition("=")[0], word in with_value
            else:
                surplus += 1
                following += [index] * (last == _FLAG)
        past = set(following[: max(0, surplus)])
        words = [f"{_FLAG}={word}" if index in past else word for index, word in enumerate(args)]
        return super().parse_args(ctx, words)
