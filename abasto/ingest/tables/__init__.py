"""From raw tables to clean ones, and the tables that need a reading of their own."""
