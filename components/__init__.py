"""The component library, one package a domain."""
