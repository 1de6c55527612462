"""Ready models composed of components, each with its case schema, studies and plots."""
