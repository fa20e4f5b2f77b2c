"""Great Expectations suites, generated from the schema, and the rules across tables."""
