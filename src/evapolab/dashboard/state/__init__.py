"""What a visitor has chosen and may read. No widgets."""
