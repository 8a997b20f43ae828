"""From columns to clusters: profile, candidates, compare, model, cluster."""
