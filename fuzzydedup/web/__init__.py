"""What a browser or an HTTP client sees: the report, and the service with its page.

The report needs only Jinja2, so nothing here imports the ``serve`` extra.
"""
