"""Making one record of a cluster's rows.

``plan`` gives each column a rule, and ``merger`` applies them to a cluster. ``values`` has the
usual rule, with ``names``, ``address``, ``flags`` and ``milestones`` for columns that are chosen
together. ``consent``, ``totals``, ``contacts``, ``lists`` and ``notes`` have the rules for columns
where choosing one value loses a refusal, money, a way to reach someone or something that was said.
"""
