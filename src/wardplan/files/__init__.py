"""Reading what users bring (YAML and tables), and writing files safely."""
