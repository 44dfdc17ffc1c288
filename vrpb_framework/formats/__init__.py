"""Files in and out: JSON, TOML, tables and VRPLIB. docs/files.md describes each."""
