"""Every sentence and figure about the combined index."""
