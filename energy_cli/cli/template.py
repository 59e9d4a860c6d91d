"""`energy template`"""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from energy_cli.basics.problems import UsageError
from energy_cli.cli.outcome import failures_reported

_PATH = "Where to write it. Default: scenario.xlsx, or the example's name."
_YEARS = "The modelled years, parted by commas. Default: 2030,2040,2050."
_STEPS = "Rows on the profile sheets. Default: 24."
_EXAMPLE = (
    "Write a filled workbook instead: tiny, house, factory, district, island, town, regions or "
    "country."
)


def template(
    path: Annotated[Path | None, Argument(metavar="PATH", help=_PATH, readable=False)] = None,
    years: Annotated[str | None, Option("--years", metavar="YEARS", help=_YEARS)] = None,
    time_steps: Annotated[int | None, Option(metavar="N", help=_STEPS)] = None,
    example: Annotated[str | None, Option(metavar="NAME", help=_EXAMPLE)] = None,
) -> None:
    """Write a workbook to fill in, or a filled example.

    An existing file is never overwritten.

    \b
    Examples:
      energy template my_system.xlsx --years 2030,2035,2040 --time-steps 168
      energy template --example town
    """
    with failures_reported():
        from energy_cli.authoring import write_example, write_template
        from energy_cli.authoring.examples import FILES_OF_EXAMPLES
        from energy_cli.cli.terminal import say, typed

        if example is None:
            written = write_template(path or Path("scenario.xlsx"), _years(years), time_steps)
            say(f"Wrote {written}. Fill it in, starting at its sheet README.")
            say(f"Then check it: energy validate {typed(written)}")
        elif years is not None or time_steps is not None:
            raise UsageError("An example has its own years and time steps. Leave those out.")
        else:
            written = write_example(example, path or Path(f"{example.lower()}.xlsx"))
            for name in FILES_OF_EXAMPLES.get(example.strip().lower(), ()):
                say(f"Wrote {written.with_name(name)}, which belongs beside the workbook.")
            say(f"Wrote {written}. Solve it: energy run {typed(written)}")


def _years(text: str | None) -> list[int] | None:
    if text is None:
        return None
    try:
        return [int(year) for year in text.replace(",", " ").split()]
    except ValueError:
        raise UsageError(f"--years '{text}' is not a list such as 2030,2040,2050.") from None
