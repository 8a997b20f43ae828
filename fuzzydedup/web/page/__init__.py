"""The page, and the pieces of HTML that its script asks for. These routes are internal.

The pieces come from the templates that the report uses too, so users' text is escaped in one place.
"""
