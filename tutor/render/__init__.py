"""Draw scenes. A renderer knows marks and roles, and no method."""
