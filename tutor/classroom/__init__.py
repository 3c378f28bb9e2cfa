"""What a class keeps and shares: lessons and links."""
