"""What the readers and the writer of workbooks agree on."""
