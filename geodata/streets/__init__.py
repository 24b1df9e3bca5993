"""A street network under the areas, and the minutes that it gives between them."""
