"""Files as they are published, read into tables and layers."""
