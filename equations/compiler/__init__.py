"""The passes that turn a component into a DAE of index one at most. `pipeline` runs them in order."""
