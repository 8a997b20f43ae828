"""From columns to clusters: profile, clean, candidates, compare, model, cluster, merge.

``pipeline`` calls the stages in order. ``kinds/`` and ``tuning`` hold what is known beforehand.
"""
