class InputError(ValueError):
    """Input that cannot be used. It reads as it does on the command line."""

    def __init__(self, place: str, problem: str, remedy: str) -> None:
        super().__init__(place, problem, remedy)
        self.place = place
        self.problem = problem
        self.remedy = remedy

    def __str__(self) -> str:
        return f"{self.place}: error: {self.problem}\n  {self.remedy}"


class ResultWarning(UserWarning):
    """An analysis has stopped early, or doubts its own accuracy."""
