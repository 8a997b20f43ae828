"""From a query's text to the probes that are looked up."""
