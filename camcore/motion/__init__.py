"""Motion programs: laws, the segments that use them, and their exact derivatives."""
