"""What tools are made of: base operators, shared settings, layouts, and `Feature`."""
