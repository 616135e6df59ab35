"""What the reader has to say, in parts, as the command and Python spell an option differently."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal


def as_keyword(option: str) -> str:
    return f"`{'allow_missing' if option == 'missing' else option}`"


@dataclass(frozen=True)
class Message:
    kind: Literal["note", "error"]
    text: str
    option: str = ""  # that follows the text, such as "time_column"
    ending: str = ""

    def spelled(self, spell: Callable[[str], str] = as_keyword) -> str:
        return f"{self.text}{spell(self.option) if self.option else ''}{self.ending}"


Tell = Callable[[Message], None]


def tell_guess(tell: Tell, guess: str, option: str = "") -> None:
    tell(Message("note", f"{guess}; if not, say so with " if option else guess, option))


class Unclear(ValueError):
    """A file that must be corrected, or that an option would settle."""

    def __init__(self, text: str, option: str = "", ending: str = "") -> None:
        super().__init__(text, option, ending)
        self.message = Message("error", text, option, ending)

    def __str__(self) -> str:
        return self.message.spelled()
