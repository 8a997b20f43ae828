"""Seeded generators of invented people, companies and products, for demo, tests and benchmarks."""

from sample_data.company_list import COMPANY_COLUMNS, make_companies
from sample_data.contact_list import CONTACT_COLUMNS, make_contacts
from sample_data.customer_list import CUSTOMER_COLUMNS, make_customers, write_customers
from sample_data.product_list import PRODUCT_COLUMNS, make_products, write_products
from sample_data.variant_list import VARIANT_COLUMNS, make_variants

__all__ = [
    "COMPANY_COLUMNS",
    "CONTACT_COLUMNS",
    "CUSTOMER_COLUMNS",
    "PRODUCT_COLUMNS",
    "VARIANT_COLUMNS",
    "make_companies",
    "make_contacts",
    "make_customers",
    "make_products",
    "make_variants",
    "write_customers",
    "write_products",
]
