"""From files as people have them to a `Series`, or to a message with the line and the cause."""
