"""The renderers. They know the document, and nothing of any question."""
