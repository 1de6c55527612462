"""The language: expressions, variables, connectors and components, and their structural analysis."""
