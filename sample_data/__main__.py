"""Write an invented table with its truth file, or an invented product catalogue."""

import argparse
from pathlib import Path

import sample_data
from sample_data.labelled import write_labelled

_LABELLED = {
    "customers": (sample_data.CUSTOMER_COLUMNS, sample_data.make_customers),
    "contacts": (sample_data.CONTACT_COLUMNS, sample_data.make_contacts),
    "companies": (sample_data.COMPANY_COLUMNS, sample_data.make_companies),
    "variants": (sample_data.VARIANT_COLUMNS, sample_data.make_variants),
}


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m sample_data", description=__doc__)
    parser.add_argument("kind", choices=[*_LABELLED, "products"])
    parser.add_argument("output", type=Path, help="the CSV file to write")
    parser.add_argument("--rows", type=int, default=1000, help="default: %(default)s")
    parser.add_argument("--seed", type=int, default=0, help="default: %(default)s")
    parser.add_argument(
        "--no-duplicates", action="store_true", help="give every entity exactly one row"
    )
    arguments = parser.parse_args()
    if arguments.rows < 1:
        parser.error("--rows must be at least 1")
    arguments.output.parent.mkdir(parents=True, exist_ok=True)
    if arguments.kind == "products":
        sample_data.write_products(arguments.output, arguments.rows, seed=arguments.seed)
    else:
        columns, make = _LABELLED[arguments.kind]
        table = make(arguments.rows, seed=arguments.seed, duplicates=not arguments.no_duplicates)
        write_labelled(arguments.output, columns, table)


if __name__ == "__main__":
    main()
