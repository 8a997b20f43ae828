"""Write invented customers, with their truth file, or an invented product catalogue."""

import argparse
from pathlib import Path

from sample_data import write_customers, write_products


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m sample_data", description=__doc__)
    parser.add_argument("kind", choices=["customers", "products"])
    parser.add_argument("output", type=Path, help="the CSV file to write")
    parser.add_argument("--rows", type=int, default=1000, help="default: %(default)s")
    parser.add_argument("--seed", type=int, default=0, help="default: %(default)s")
    parser.add_argument(
        "--no-duplicates", action="store_true", help="give every customer exactly one row"
    )
    arguments = parser.parse_args()
    if arguments.rows < 1:
        parser.error("--rows must be at least 1")
    arguments.output.parent.mkdir(parents=True, exist_ok=True)
    if arguments.kind == "products":
        write_products(arguments.output, arguments.rows, seed=arguments.seed)
    else:
        duplicates = not arguments.no_duplicates
        write_customers(
            arguments.output, arguments.rows, seed=arguments.seed, duplicates=duplicates
        )


if __name__ == "__main__":
    main()
