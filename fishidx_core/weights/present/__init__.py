"""Every sentence and figure about the weights."""
