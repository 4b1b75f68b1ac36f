"""A DIYABC project as a study. docs/diyabc.md says what is carried over, and how."""
