"""Making one record of a cluster's rows.

``plan`` gives each column a rule, and ``merger`` applies them to a cluster. ``values`` has the
usual rule, with ``names`` and ``address`` for columns that are chosen together. ``consent``,
``totals``, ``slots`` and ``lists`` have the rules for columns where choosing one value loses a
refusal, money or a way to reach someone.
"""
