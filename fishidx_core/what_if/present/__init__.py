"""Every sentence and figure."""
