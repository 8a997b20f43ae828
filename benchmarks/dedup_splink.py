"""Splink on DuckDB, configured by hand for the generated customers.

    python -m benchmarks.dedup_splink CUSTOMERS.csv CLUSTERS.csv

It gets what a careful user would give it: values cleaned in SQL with the generator's placeholders
and date formats known, the library's comparisons with term frequencies, tight blocking rules, two
rounds of training on rules that make few pairs, a cut at 0.9, and a rule that keeps relatives
apart. Like `dedup --all`, it writes every row with its cluster.
"""

import sys

import duckdb
import splink.comparison_library as cl
from splink import DuckDBAPI, Linker, SettingsCreator, block_on

_CLEAN = """
CREATE MACRO plain(text) AS
    CASE WHEN lower(trim(text)) NOT IN ('', 'n/a', 'unknown')
    THEN strip_accents(lower(trim(text))) END;
CREATE TABLE clean AS SELECT
    id::INTEGER AS unique_id,
    plain(first_name) AS first_name,
    plain(last_name) AS last_name,
    CASE WHEN NOT regexp_matches(email, '^(none|noemail)@') THEN plain(email) END AS email,
    nullif(nullif(nullif(
        right(regexp_replace(phone, '[^0-9]', '', 'g'), 10),
        ''), '0000000000'), '9999999999') AS phone,
    plain(street) AS street,
    plain(postcode) AS postcode,
    nullif(nullif(
        try_strptime(birth_date, ['%Y-%m-%d', '%m/%d/%Y', '%d %b %Y'])::DATE::VARCHAR,
        '1900-01-01'), '1970-01-01') AS birth_date
FROM customers
"""
_BLOCKING = (
    ("email",),
    ("phone",),
    ("street", "postcode"),
    ("last_name", "birth_date"),
    ("first_name", "birth_date"),
    ("postcode", "birth_date"),
    ("first_name", "last_name", "postcode"),
)
_THRESHOLD = 0.9
# Unlike given names without a birth date in common. Left in, these halve the precision.
_RELATIVES = "gamma_first_name = 0 AND gamma_birth_date <= 0"


def main(source: str, target: str) -> None:
    connection = duckdb.connect()
    connection.execute("CREATE TABLE customers AS FROM read_csv(?, all_varchar = true)", [source])
    connection.execute(_CLEAN)
    settings = SettingsCreator(
        link_type="dedupe_only",
        blocking_rules_to_generate_predictions=[block_on(*columns) for columns in _BLOCKING],
        comparisons=[
            cl.NameComparison("first_name"),
            cl.NameComparison("last_name"),
            cl.DamerauLevenshteinAtThresholds("birth_date", 1),
            cl.LevenshteinAtThresholds("email", 2),
            cl.LevenshteinAtThresholds("phone", 2),
            cl.JaroWinklerAtThresholds("street", 0.92),
            cl.ExactMatch("postcode").configure(term_frequency_adjustments=True),
        ],
    )
    linker = Linker(DuckDBAPI(connection).register("clean"), settings, log_level="ERROR")
    training = linker.training
    training.estimate_probability_two_random_records_match(
        [block_on("first_name", "last_name", "birth_date"), block_on("first_name", "email")], 0.6
    )
    training.estimate_u_using_random_sampling(max_pairs=1e6, seed=1)
    for columns in (("last_name", "birth_date"), ("first_name", "email")):
        training.estimate_parameters_using_expectation_maximisation(
            block_on(*columns), estimate_without_term_frequencies=True
        )
    pairs = linker.inference.predict(threshold_match_probability=_THRESHOLD)
    connection.execute(f"DELETE FROM {pairs.physical_name} WHERE {_RELATIVES}")
    clusters = linker.clustering.cluster_pairwise_predictions_at_threshold(pairs, _THRESHOLD)
    connection.sql(
        f"SELECT cluster_id, customers.* FROM {clusters.physical_name}"
        " JOIN customers ON unique_id = id::INTEGER ORDER BY cluster_id"
    ).write_csv(target)


if __name__ == "__main__":
    main(*sys.argv[1:])
