"""The two pages: the start page and the workspace of a study."""
