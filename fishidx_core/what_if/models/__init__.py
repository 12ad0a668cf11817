"""Thompson and Bell's model, in three parts: one recruit's life, next year's fish, and the path after a change.

Ages run along the last axis of every array, and any axes before it are draws.
"""
