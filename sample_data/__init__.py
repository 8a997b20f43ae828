"""Seeded generators of invented customers and products, for the demo, tests and benchmarks."""

from sample_data.customer_list import CUSTOMER_COLUMNS, make_customers, write_customers
from sample_data.product_list import PRODUCT_COLUMNS, make_products, write_products

__all__ = [
    "CUSTOMER_COLUMNS",
    "PRODUCT_COLUMNS",
    "make_customers",
    "make_products",
    "write_customers",
    "write_products",
]
