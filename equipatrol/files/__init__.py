"""Names, bytes and safe writing for the files that the product makes."""
