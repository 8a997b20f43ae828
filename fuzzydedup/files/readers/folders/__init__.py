"""Tables that are folders of parts."""
