"""Supply planning for small and mid-sized manufacturers."""
