"""Writing scenario workbooks: the blank template, the examples, and converted techmaps."""

from energy_cli.authoring.conversion import convert
from energy_cli.authoring.examples import EXAMPLES, write_example
from energy_cli.authoring.template import write_template

__all__ = ["EXAMPLES", "convert", "write_example", "write_template"]
